"""The benchmark's buildings, and the part that each belongs to."""

from collections.abc import Callable
from dataclasses import dataclass

from numpy.random import Generator

from benchmarks.field.model import Specimen
from benchmarks.field.structures.braced import buckling_braces, restrained_braces
from benchmarks.field.structures.frames import concrete_frame, infilled_frame, setback_tower, steel_frame
from benchmarks.field.structures.isolated import isolated_frame
from benchmarks.field.structures.low_rise import low_rise
from benchmarks.field.structures.space_frames import space_frame
from benchmarks.field.structures.walls import cantilever_wall, rocking_wall, wall_and_frame

PARTS = ("tuning", "held-out")

Builder = Callable[[Generator, str, int], Specimen]

# For each kind: its builder, and for each variant the story counts of its tuning and of its held-out buildings.
_KINDS: dict[str, tuple[Builder, dict[str, tuple[list[int], list[int]]]]] = {
    "steel-frame": (
        steel_frame,
        {"ductile": ([3, 14], [20]), "fracturing": ([6], [4]), "degrading": ([9], [7]), "weak-columns": ([4], [2])},
    ),
    "concrete-frame": (
        concrete_frame,
        {"ductile": ([10], [3]), "pinching": ([2], [8]), "soft-story": ([4], [6]), "weak-story": ([7], [5])},
    ),
    "infilled": (infilled_frame, {"full": ([6], []), "open-ground": ([4], [5]), "open-upper": ([], [6])}),
    "braced": (buckling_braces, {"chevron": ([3, 8], [5]), "split-x": ([6], [4, 10])}),
    "wall": (cantilever_wall, {"slender": ([8, 16], [12, 22]), "stocky": ([5], [4])}),
    "wall-frame": (wall_and_frame, {"light-frame": ([7], [9]), "heavy-frame": ([11], [6])}),
    "rocking": (rocking_wall, {"soft-soil": ([4, 9], [6]), "firm-soil": ([7], [5, 10])}),
    "isolated": (isolated_frame, {"lead-rubber": ([5], [7]), "friction": ([3, 6], [4, 5])}),
    "low-rise": (low_rise, {"timber": ([2, 4], [3, 5]), "masonry": ([3], [2, 4])}),
    "torsion": (
        space_frame,
        {
            "steel-symmetric": ([], [3]),
            "steel-eccentric": ([5], []),
            "steel-lopsided": ([3], [4]),
            "concrete-symmetric": ([2], []),
            "concrete-eccentric": ([], [5]),
            "concrete-lopsided": ([4], [3]),
        },
    ),
    "restrained-braces": (restrained_braces, {"chevron": ([], [4, 12]), "split-x": ([], [8])}),
    "setback": (setback_tower, {"steel": ([], [8, 13]), "concrete": ([], [7])}),
}


@dataclass(frozen=True)
class Entry:
    kind: str
    variant: str
    stories: int
    part: str
    build: Builder
    number: int
    """Among the buildings of its kind and part."""

    @property
    def name(self) -> str:
        """It also seeds the building."""
        return f"{self.kind}-{self.variant}-{self.stories}"


def catalog() -> list[Entry]:
    entries = []
    for kind, (build, variants) in _KINDS.items():
        for index, part in enumerate(PARTS):
            chosen = [(variant, count) for variant, counts in variants.items() for count in counts[index]]
            entries += [Entry(kind, *building, part, build, number) for number, building in enumerate(chosen)]
    return entries

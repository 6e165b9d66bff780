"""Writes the tables of docs/rules.md from the rules themselves: `python -m postquake.verdict.manual docs/rules.md`."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from postquake.buildings import Building, Structure
from postquake.buildings.site import DesignLevel
from postquake.messages import Amount, Reader
from postquake.verdict.design_levels import FIRST_YEARS
from postquake.verdict.limits import hazus_limits
from postquake.verdict.place import Place
from postquake.verdict.profiles import Profile
from postquake.verdict.rule import Rule
from postquake.verdict.rules import RULES
from postquake.verdict.structures import KINDS, Classes

Rows = Iterator[Iterable[str]]


def with_tables(page: str) -> str:
    """The page, with what stands between `<!-- NAME -->` and `<!-- end -->` made anew."""
    tables: dict[str, Callable[[], Rows]] = {"rules": _rules, "drift": _drift, "materials": _materials, "years": _years}
    for name, rows in tables.items():
        header, *body = (f"| {' | '.join(row)} |" for row in rows())
        table = "\n".join([header, "|---" * (header.count("|") - 1) + "|", *body])
        start, end = re.escape(f"<!-- {name} -->\n"), re.escape("<!-- end -->")
        before, after = re.split(f"(?s)(?<={start}).*?(?={end})", page, maxsplit=1)
        page = f"{before}{table}\n{after}"
    return page


def _rules() -> Rows:
    yield "Id", "Rule", "Effect", "Limit, for a steel moment frame with no year", "Source"
    stories = [{"height": 4, "repeat": 3}]
    example = Profile.of(Building.model_validate({"name": "x", "structure": "steel-moment-frame", "stories": stories}))
    for rule in RULES:
        yield f"`{rule.id}`", rule.statement, rule.effect, "; ".join(_limits(rule, example)) or "–", rule.source


def _limits(rule: Rule, profile: Profile) -> Iterator[str]:
    if rule.scale:
        yield f"`{rule.scale.measure}`: {_classes(rule.scale.classes(profile, Place(story=1)), rule.scale.unit)}"
    for measure, limit in rule.limits.items():
        yield f"`{measure}` {'below' if limit.below else 'from'} {_shown(limit.of(profile), limit.unit)}"


def _drift() -> Rows:
    yield "`structure`", "Hazus types", *(f"`{level}`" for level in DesignLevel)
    for structure, kind in KINDS.items():
        limits = (" / ".join(f"{100 * ratio:.3g}" for _, ratio in hazus_limits(structure, at)) for at in DesignLevel)
        yield f"`{structure}`", "all" if structure == Structure.OTHER else ", ".join(kind.hazus_types), *limits


def _materials() -> Rows:
    yield (
        "Material",
        "Structures",
        "Residual drift",
        "With one story above, or none",
        "Lasting fall",
        "Softening",
        "Plastic share",
    )
    for material in {kind.material.name: kind.material for kind in KINDS.values()}.values():
        structures = ", ".join(f"`{structure}`" for structure, kind in KINDS.items() if kind.material is material)
        tables = (material.residual_drift, material.residual_drift_near_roof, material.frequency_loss)
        signs = (_shown(share, "%") for share in (material.softening, material.plastic_share))
        yield material.name, structures, *(_classes(each, "%") for each in tables), *signs


def _years() -> Rows:
    levels = [level for level in DesignLevel if level != DesignLevel.PRE_CODE]
    yield "`country`", *(f"`{level}` from" for level in levels)
    for country, first_years in FIRST_YEARS.items():
        yield country, *(str(first_years.get(level, "–")) for level in levels)


def _classes(classes: Classes, unit: str) -> str:
    return ", ".join(f"{tag} {_shown(limit, unit) if limit > 1e-100 else 'above 0'}" for tag, limit in classes.items())


def _shown(value: float, unit: str) -> str:
    return Reader().join([Amount(value, unit)], "").rstrip()


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(with_tables(path.read_text("utf-8")), "utf-8")

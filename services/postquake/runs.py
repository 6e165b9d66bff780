"""Groups the numbers of stories or levels, so that a long list can be said briefly."""

from collections.abc import Iterable
from itertools import groupby


def runs(numbers: Iterable[int]) -> list[list[int]]:
    """Ascending numbers, cut wherever one is skipped."""
    return [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]

"""The lines of the table. A miss is printed, and fails nothing: these are benchmarks, not tests."""

HEAD = "| Work | Against | postquake | The other | Ratio | Target | |\n|---|---|---|---|---|---|---|"


def faster(work, against, ours, theirs, target=None, sound=True):
    """`sound` is False if the speed came at a cost in accuracy."""
    ratio = theirs / ours
    goal = (f"{target:g} or more", ratio >= target and sound) if target else ()
    _print(work, against, _time(ours), _time(theirs), f"{ratio:.4g} times as fast", *goal)


def costs(work, against, ours, theirs, most=None):
    ratio = ours / theirs
    goal = (f"{most:g} or less", ratio <= most) if most else ()
    _print(work, against, _time(ours), _time(theirs), f"{ratio:.2f} times the time", *goal)


def holds(work, found, target, met):
    _print(work, "", found, "", "", target, met)


def _print(work, against, ours, theirs, ratio, target="", met=None):
    outcome = "" if met is None else "met" if met else "MISSED"
    print("| " + " | ".join([work, against, ours, theirs, ratio, target, outcome]) + " |", flush=True)


def _time(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"

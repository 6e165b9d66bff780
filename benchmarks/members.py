"""Accuracy of member localization on simulated frames: `python -m benchmarks.members [STUDY...]`."""

import sys
from collections import Counter
from functools import partial

import numpy as np

from benchmarks.timing import timed
from postquake.damage.members import MemberSettings, Outcome, locate_members
from postquake.damage.members.study import judge, paper_model
from tests.support.frames import as_built, shaken, tower

PAPER = [paper_model("A"), paper_model("B")]


def draw(model, random, count, exact, baseline, levels):
    """Losses and records. An exact frame loses 10 to 50 % alike, as in the paper; any other 20 to 60 % each."""
    names = random.choice(list(model.layout.index), count, replace=False).tolist()
    sizes = [random.integers(1, 6) / 10] * count if exact else random.uniform(0.2, 0.6, count)
    losses = dict(zip(names, sizes, strict=True))
    built = model if exact else as_built(model, random)
    record = partial(
        shaken, random=random, levels=levels, gains=random.normal(1, 0 if exact else 0.01, len(model.mass) + 1)
    )
    return losses, record(built.weakened(losses)), record(built) if baseline else None


def accuracy(models, cases, counts=(0, 1, 2, 3), exact=False, baseline=True, levels=None, published=False):
    random, tallies = np.random.default_rng(2018), {"default": Counter(), "ASD": Counter()}
    for case in range(cases):
        model = models[case // len(counts) % len(models)]
        losses, event, before = draw(model, random, counts[case % len(counts)], exact, baseline, levels)
        methods = {"default": MemberSettings()}
        if published and losses:
            told = {"assumed_count": len(losses), "assumed_loss": np.mean(list(losses.values()))}
            methods["ASD"] = MemberSettings(method="published", **told)
        for name, settings in methods.items():
            found, seconds = timed(partial(locate_members, model, event, before, settings))
            tallies[name].update(marks(model, losses, found) | {"runs": 1, "seconds": seconds})
    for name, tally in tallies.items():
        if tally:
            print(f"  {name}: {summary(tally)}")


def marks(model, losses, found):
    told = found.outcome in (Outcome.DAMAGE_FOUND, Outcome.NONE_SEEN)
    named = found.losses if told else {}
    if not losses:
        return {"intact": 1, "false alarms": int(bool(named)), "cannot tell": int(not told)}
    match = judge(model, *([model.layout.index[n] for n in each] for each in (named, losses)), model.layout.mirrors())
    kept = [member for member in found.damaged if told and member.interval and member.name in losses]
    return {
        "damaged": 1,
        "right": int(match in ("exact", "mirror")),
        "stories": int({name.split("-")[0] for name in named} == {name.split("-")[0] for name in losses}),
        "claimed": (found.probability or 0) * bool(named),
        "called intact": int(found.outcome == Outcome.NONE_SEEN),
        "cannot tell": int(not told),
        "members": len(losses),
        "listed": len(losses.keys() & found.inspection.keys()),
        "list": len(found.inspection),
        "intervals": len(kept),
        "covered": sum(member.interval[0] <= losses[member.name] <= member.interval[1] for member in kept),
    }


def summary(tally):
    def share(part, whole):
        return f"{tally[part] / max(tally[whole], 1):.0%}"

    return (
        f"{tally['damaged']} damaged: right {share('right', 'damaged')} (claimed {share('claimed', 'damaged')}), "
        f"stories and kinds {share('stories', 'damaged')}, on the list {share('listed', 'members')}, "
        f"list of {tally['list'] / tally['damaged']:.1f}, in the interval {share('covered', 'intervals')}, "
        f"called intact {tally['called intact']}; {tally['intact']} intact: {tally['false alarms']} false alarms; "
        f"cannot tell {tally['cannot tell']}; {tally['seconds'] / tally['runs']:.2f} s each"
    )


STUDIES = {
    "exact": partial(accuracy, PAPER, 120, (2, 3), exact=True, baseline=False, published=True),
    "field": partial(accuracy, PAPER, 120, published=True),
    "sparse": partial(accuracy, PAPER, 40, levels=(0, 2, 5)),
    "no-baseline": partial(accuracy, PAPER, 40, baseline=False),
    "tower": partial(accuracy, [tower(20, 5)], 8),
    "tower-sparse": partial(accuracy, [tower(20, 5)], 12, levels=(0, 4, 8, 12, 16, 20)),
}

if __name__ == "__main__":
    for study in sys.argv[1:] or STUDIES:
        print(study, flush=True)
        STUDIES[study]()

"""How much of the building the data saw, and how firm the tag is."""

from collections.abc import Iterator

from postquake.assessment import Result
from postquake.messages import Message
from postquake.reports.words import chance
from postquake.signals.findings import Action
from postquake.verdict.tags import Tag


def coverage(result: Result) -> Iterator[str]:
    if sensors := result.sensors:
        used = sum(row.used for row in sensors)
        mended = sum(row.used and any(each.action == Action.REPAIRED for each in row.findings) for row in sensors)
        yield (
            Message("report.trust.sensors-used-and-repaired", used=used, sensors=len(sensors), repaired=mended)
            if mended
            else Message("report.trust.sensors-used", used=used, sensors=len(sensors))
        )
        if overruled := sum(any(each.overruled for each in row.findings) for row in sensors):
            yield Message("channel.overruled-sensors", count=overruled)
    gauges = [
        each for found in result.directions.values() if found.strain_survey for each in found.strain_survey.gauges
    ]
    if gauges:
        yield Message("report.trust.gauges-used", used=sum(gauge.used for gauge in gauges), gauges=len(gauges))
    stories = [row for found in result.directions.values() for row in found.stories]
    known = [row for row in stories if row.peak_drift_ratio is not None]
    measured = sum(row.measured for row in known)
    if not known:
        yield Message("report.trust.no-drift-known")
    elif measured == len(stories):
        yield Message("report.trust.every-drift-measured")
    else:
        estimated, unknown = len(known) - measured, len(stories) - len(known)
        yield Message("report.trust.drifts-known", measured=measured, estimated=estimated, unknown=unknown)
    yield from _firmness(result)
    if failed := {method.name for method in result.methods if method.status == "failed"}:
        yield Message("report.trust.failed-steps", steps=len(failed))


def _firmness(result: Result) -> Iterator[str]:
    """Of the story most likely to be worse than the building's tag, by the measures that carry probabilities."""
    tag = result.verdict.tag
    worse = [
        (sum(share for each, share in shares.items() if each.rank > tag.rank), row.story, axis)
        for axis, found in result.directions.items()
        for row in found.stories
        for shares in (row.drift_class_probabilities, row.beam_damage_class_probabilities)
        if shares
    ]
    # Under a worse standing, how firm this event's own tag is would read as a promise.
    if worse and tag == result.standing_tag and tag not in (Tag.UNKNOWN, Tag.PURPLE):
        share, story, axis = max(worse)
        if share >= 0.01:
            yield Message(
                "report.trust.chance-of-worse", story=story, direction=axis, tag=tag.word, percent=chance(share)
            )
        else:
            yield Message("report.trust.no-worse", tag=tag.word)

"""Whether the record is of this building: against the building file, the baseline and earlier records."""

from dataclasses import asdict
from statistics import median

from postquake.assessment.history import History, records_of
from postquake.assessment.inputs import Baseline
from postquake.assessment.result.channels import InstrumentsRow
from postquake.assessment.result.document import Result
from postquake.assessment.step import step
from postquake.assessment.steps.frequency import BaselineState
from postquake.assessment.steps.modes import Modes
from postquake.buildings import Building, Direction, Structure
from postquake.identification import Mode
from postquake.identification.state import State
from postquake.messages import Amount, Listing, Message
from postquake.records import Record
from postquake.signals import FloorMotions
from postquake.signals.fingerprint import Fingerprint, fingerprint, same_station
from postquake.signals.further_levels import channel_above_roof
from postquake.verdict import rules
from postquake.verdict.checks import Check
from postquake.verdict.findings import Findings
from postquake.verdict.profiles import Profile

# A second mode lies between these multiples of the first frequency: 2.4 to 3 in frames, and more with walls.
# Torsion lies below, and a third mode above.
_SECOND_MODE_FROM = 2.3
_SECOND_MODE_UP_TO = 4.0
# Cracks that open and close sound at three times the first frequency, which in a wall is below any second mode.
_SECOND_MODE_OF_WALLS = 3.5
# A second mode's node lies near three quarters of the height, so a sensor below this share moves against the roof.
_BELOW_THE_NODE = 0.6
# In m. Few stories are this tall, and none is as low as this many feet.
_TALL_STORY = 7.0


@step("instruments", checks=[Check.IDENTITY])
def instruments(
    building: Building, record: Record, baseline: Baseline | None, history: History, findings: Findings, out: Result
) -> None:
    for direction in out.directions:
        if channel := channel_above_roof(building, record, direction):
            text = Message("finding.channel-above-roof", channel=repr(channel.name), roof=len(building.stories))
            findings.within(direction).add(rules.OTHER_BUILDING, text)
    if (now := fingerprint(building, record)) is None:
        return
    out.instruments = InstrumentsRow(**asdict(now))
    known = history.fingerprints(records_of(out))
    if baseline and (undamaged := fingerprint(building, baseline.record)):
        known.append(undamaged)
    _report_station(
        now, [building.station] if building.station else [c for each in known for c in each.stations], findings
    )
    if known:
        before = max(len(building.sensors), *(each.channels for each in known))
        text = Message("finding.more-channels", now=now.channels, before=before)
        findings.add(rules.OTHER_BUILDING, text, ("ratio-of-channels", now.channels / before))
        _report_recorder(now, known, findings)


def _report_station(now: Fingerprint, expected: list[str], findings: Findings) -> None:
    if now.stations and expected and not any(same_station(one, other) for one in now.stations for other in expected):
        text = Message("finding.other-station", found=Listing(now.stations), expected=Listing(sorted(set(expected))))
        findings.add(rules.OTHER_BUILDING, text)


def _report_recorder(now: Fingerprint, known: list[Fingerprint], findings: Findings) -> None:
    """A wrong unit scales the noise and the resolution alike, and another recorder changes them too."""
    noises = [each.noise_m_s2 for each in known if each.noise_m_s2]
    steps = [each.resolution_m_s2 for each in known if each.resolution_m_s2]
    if now.noise_m_s2 and noises:
        noise, before = now.noise_m_s2, _nearest(noises, now.noise_m_s2)
        text = Message("finding.other-noise", now=Amount(noise, "gal"), before=Amount(before, "gal"))
        measure = ("fall-of-noise", before / noise) if noise < before else ("rise-of-noise", noise / before)
        findings.add(rules.OTHER_BUILDING, text, measure)
    # Saving with more or fewer decimals changes the resolution alone, so it speaks only where the noise cannot.
    elif now.resolution_m_s2 and steps:
        size, before = now.resolution_m_s2, _nearest(steps, now.resolution_m_s2)
        text = Message("finding.other-resolution", now=Amount(size, "gal"), before=Amount(before, "gal"))
        findings.add(rules.OTHER_BUILDING, text, ("ratio-of-resolutions", max(size / before, before / size)))


def _nearest(sizes: list[float], size: float) -> float:
    return min(sizes, key=lambda other: max(other / size, size / other))


@step("mode-identity", checks=[Check.IDENTITY])
def mode_identity(
    profile: Profile,
    motions: dict[Direction, FloorMotions],
    modes: dict[Direction, Modes],
    states: dict[Direction, State],
    baselines: dict[Direction, BaselineState],
    history: History,
    findings: Findings,
    out: Result,
) -> None:
    building = profile.building
    if modes:
        _report_heights(profile, 1 / min(found.modes[0].frequency for found in modes.values()), findings)
    # Isolators change the modes with every change of amplitude.
    for direction in () if building.isolation_story else modes:
        here, levels = findings.within(direction), [level for level in motions[direction].levels if level]
        if second := _second_mode_without_node(building, modes[direction].modes, levels):
            here.add(rules.OTHER_BUILDING, Message("finding.no-node", frequency=Amount(second.frequency, "Hz")))
        known = history.first_frequencies(direction, or_before_repair=False)
        known += [baselines[direction].state.first.frequency] if direction in baselines else []
        if known and direction in states:
            now, before = states[direction].first.frequency, max(known)
            text = Message("finding.stiffer-than-before", now=Amount(now, "Hz"), before=Amount(before, "Hz"))
            here.add(rules.OTHER_BUILDING, text, ("earlier-frequency-lower-by", 1 - before / now))


def _second_mode_without_node(building: Building, modes: tuple[Mode, ...], levels: list[int]) -> Mode | None:
    """In a second mode the roof moves against the lower floors. If it does not, the building goes on above it."""
    shares = building.elevations[levels] / building.elevations[-1]
    if modes[0].blurred or shares[-1] < 1 or shares[0] > _BELOW_THE_NODE:
        return None
    lowest = _SECOND_MODE_OF_WALLS if building.structure == Structure.CONCRETE_WALL else _SECOND_MODE_FROM
    candidates = [mode for mode in modes if lowest < mode.frequency / modes[0].frequency < _SECOND_MODE_UP_TO]
    in_step = [mode for mode in candidates if mode.shape.min() > 2 * mode.shape_error]
    return in_step[0] if in_step and len(in_step) == len(candidates) else None


def _report_heights(profile: Profile, period: float, findings: Findings) -> None:
    """Feet taken for metres make a building 3.3 times too tall for its period, and its drift ratios too small."""
    building = profile.building
    usual, height = median(building.heights), float(building.elevations[-1])
    if usual >= _TALL_STORY and not any(story.height_has_unit for story in building.stories):
        text = Message("finding.heights-in-feet", period=Amount(period, "s"), height=height, story=usual)
        findings.add(rules.HEIGHTS_IN_FEET, text, ("period-over-least", period / profile.kind.period.period(height)))

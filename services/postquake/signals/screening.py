"""The checks that need one channel only. They assume nothing of its quantity, so they suit strain too."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
from numpy.typing import NDArray

from postquake.arrays import Floats, Indices
from postquake.buildings.sensors import Overrule
from postquake.messages import Message
from postquake.records import Channel
from postquake.signals.clock import FEWEST_SAMPLES, step_of
from postquake.signals.envelope import block_size, strength
from postquake.signals.findings import Action, Check, Finding, after_overrule, any_failure, doubt, failure, overrules

Mask = NDArray[np.bool_]

_MOST_SPIKES = 20
_WIDEST_SPIKE = 3
# In seconds: a gap that interpolation can follow in strong motion, and one that may be bridged in a quiet stretch.
_SHORT_GAP, _QUIET_GAP = 0.04, 5.0
_QUIET = 0.05
# With fewer steps than this to the peak, a plateau that is flat to 2 % repeats one value as clipping does.
_FINE_STEPS = 50
# A channel with fewer distinct values than this share of its samples is coarsely rounded.
_ROUNDED = 0.25
# Samples on each side of a jump in which to look for the ringing that follows an impact.
_RINGING = 8


def screen(channel: Channel, overrule: Overrule | None = None) -> tuple[Channel, list[Finding]]:
    """The channel with spikes and short gaps mended, and what was found. Sound samples are never changed.

    The channel must not be used if any finding is a failure. `overrule` can set aside spikes and clipping.
    """
    present = np.isfinite(channel.values)
    known = channel.values if present.all() else channel.values[present]
    if len(known) < FEWEST_SAMPLES <= len(present):
        return channel, [failure(Check.GAPS, Message("channel.nearly-empty"))]
    if len(known) < FEWEST_SAMPLES:
        return channel, []  # Putting it on a clock refuses it.
    if np.ptp(known) == 0:
        return channel, [failure(Check.DEAD, Message("channel.constant"))]
    dt, values = step_of(channel), _bridged(channel.values, ~present)
    steps = np.abs(np.diff(known))
    # The logger's resolution, or for a fine one, a step too small to matter.
    quantum = float(np.quantile(steps[steps > 0], 0.02))
    spikes, fills = _outliers(values, quantum, present)
    findings = _spike_findings(spikes, dt)
    smooth = _bridged(values, spikes | fills)
    findings = [after_overrule(finding, overrule) for finding in findings + _clipping(smooth, quantum)]
    if overrules(overrule, Check.SPIKES):
        spikes[:] = False
    if any_failure(findings):
        return channel, findings
    gaps = ~present | fills | _frozen(smooth, quantum, dt)
    if not (gaps.any() or spikes.any()):
        return channel, findings
    channel, gap_findings = _mended(replace(channel, values=values), gaps, spikes)
    return channel, findings + gap_findings


def _runs(mask: Mask) -> tuple[Indices, Indices]:
    """Where each run of True starts, and one past its end."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _bridged(values: Floats, missing: Mask) -> Floats:
    if not missing.any() or missing.all():
        return values
    bridged = values.copy()
    bridged[missing] = np.interp(np.flatnonzero(missing), np.flatnonzero(~missing), values[~missing])
    return bridged


def _usual_steps(steps: Floats, size: int = 64) -> Floats:
    """For each step, a large one among its neighbours; a few spikes do not raise it."""
    blocks = np.pad(steps, (0, -len(steps) % size), mode="reflect").reshape(-1, size)
    large = np.pad(np.sort(blocks, axis=1)[:, -size // 8], 1, mode="edge")
    return np.repeat(np.maximum(np.maximum(large[:-2], large[2:]), large[1:-1]), size)[: len(steps)]


def _outliers(values: Floats, quantum: float, present: Mask) -> tuple[Mask, Mask]:
    """Samples that jump away and straight back: spikes, and longer stretches that hold one filler value."""
    steps = np.diff(values)
    usual = _usual_steps(np.abs(steps))
    jumps = np.flatnonzero(np.abs(steps) > 6 * np.maximum(usual, quantum) + quantum)
    if len(jumps):
        # Smaller than a tenth of the shaking, an outlier harms nothing.
        shaking = np.sort(np.abs(values - np.median(values)))[-min(200, len(values) // 4)]
        jumps = jumps[np.abs(steps[jumps]) > min(0.1 * shaking, 10 * usual.max())]
    spikes, fills = np.zeros((2, len(values)), bool)
    if len(jumps) > 50 * _MOST_SPIKES:
        spikes[jumps] = True
        return spikes, fills
    taken = -1
    for at in jumps.tolist():
        if at <= taken:
            continue
        after = values[at + 2 : at + 2 + _WIDEST_SPIKE]
        back = np.flatnonzero(np.abs(after - values[at]) < 0.4 * abs(steps[at]))
        later = jumps[jumps > at]
        if len(back) or at + 2 == len(values):
            taken = at + 1 + int(back[0] if len(back) else 0)
            spikes[at + 1 : taken + 1] = not _rings(steps, at, taken)
        elif at == 0:
            spikes[0] = True
        elif len(later) and np.ptp(values[at + 1 : later[0] + 1]) == 0:
            taken = int(later[0])
            fills[at + 1 : taken + 1] = True
    return spikes & present, fills


def _rings(steps: Floats, first: int, last: int) -> bool:
    """Whether a jump sets the floor ringing, as an impact on a moat wall or a footing does and a glitch does not."""
    before, after = np.abs(steps[max(first - _RINGING, 0) : first]), np.abs(steps[last + 1 : last + 1 + _RINGING])
    if min(len(before), len(after)) < _RINGING:
        return False
    return bool(np.median(after) > max(3 * np.median(before), 0.1 * abs(steps[first])))


def _rounding_steps(values: Floats, at: Floats, quantum: float) -> Floats:
    """The resolution at each of the values `at`. In a file of a few significant digits it grows with the value."""
    distinct = np.unique(values)
    if not 1 < len(distinct) < _ROUNDED * len(values):
        return np.full(len(at), quantum)
    gaps = np.pad(np.diff(distinct), 1, mode="edge")
    place = np.searchsorted(distinct, at)
    return np.asarray(np.maximum(np.minimum(gaps[place], gaps[place + 1]), quantum))


def _spike_findings(spikes: Mask, dt: float) -> list[Finding]:
    starts, _ = _runs(spikes)
    if not len(starts):
        return []
    seen = Message("channel.spikes", spikes=len(starts), time=starts[0] * dt)
    if len(starts) > _MOST_SPIKES:
        return [failure(Check.SPIKES, seen)]
    return [Finding(Check.SPIKES, Action.REPAIRED, seen, Message("channel.done.interpolated"))]


def _clipping(values: Floats, quantum: float) -> list[Finding]:
    """A clipped signal repeats its extreme value exactly. A yielding story has flat tops too, but never so flat."""
    centred = values - values.mean()
    piled = []
    for side in (centred, -centred):
        peak = side.max()
        if peak < 8 * quantum or peak < 0.2 * -side.min():
            continue
        tops, counts = np.unique(side[side > 0.5 * peak], return_counts=True)
        below = counts[-6:-1].mean() if len(counts) > 1 else 1
        step = _rounding_steps(side, tops[-6:], quantum).min()
        cut = counts[-1] >= 3 and below == 1 and np.ptp(tops[-6:]) > 30 * step and not _rounded_off(side, step)
        if counts[-1] > 5 * below or cut:
            if peak < _FINE_STEPS * step:
                return [doubt(Check.CLIPPING, Message("channel.flat-peaks"))]
            seen = Message("channel.clipped", samples=counts[-1])
            return [failure(Check.CLIPPING, seen, leaves_doubt=True)]
        top = np.count_nonzero(side > 0.96 * peak)
        piled.append(
            peak > _FINE_STEPS * step and top >= 12 and top > 1.2 * (np.count_nonzero(side > 0.8 * peak) - top)
        )
    if piled == [True, True]:
        return [doubt(Check.CLIPPING, Message("channel.flat-peaks"))]
    return []


def _rounded_off(side: Floats, step: float) -> bool:
    """Rounding levels off a smooth peak too. But that is one peak, and a sample beside it is hardly lower."""
    at = np.flatnonzero(side == side.max())
    beside = side[np.clip([at[0] - 1, at[-1] + 1], 0, len(side) - 1)]
    return bool(np.ptp(at) < len(at) and side.max() - beside.max() < 3.5 * step)


def _frozen(values: Floats, quantum: float, dt: float) -> Mask:
    """Stretches of one value beside motion too lively for that: a logger holding its last sample, or writing zeros."""
    steps = np.abs(np.diff(values))
    starts, ends = _runs(steps == 0)
    long = ends - starts >= 4
    frozen = np.zeros(len(values), bool)
    if not long.any():
        return frozen
    starts, ends, reach = starts[long], ends[long], max(round(0.25 / dt), 16)
    step = _rounding_steps(values, values[starts], quantum)
    travel = np.concatenate([[0], np.cumsum(steps)])
    before = (travel[starts] - travel[np.maximum(starts - reach, 0)]) / reach
    after = (travel[np.minimum(ends + reach, len(steps))] - travel[ends]) / reach
    # Zeros before and after a motion are ordinary padding, unless they cut into it.
    padding = (starts == 0) | (ends == len(steps))
    strongest = strength(values, block_size(values, dt, 1)).max()
    # A rounded peak or a yield plateau repeats its value too, but is left with no jump to catch up.
    edges = np.array([steps[np.maximum(starts - 1, 0)], steps[np.minimum(ends, len(steps) - 1)]])
    catches_up = (edges.min(axis=0) > 4 * step) & (edges.max(axis=0) > 2 * np.maximum(before, after))
    jump = edges.max(axis=0) * (padding | (ends - starts > reach) | catches_up)
    lively = np.where(padding, before + after, np.minimum(before, after)) > 2 * quantum
    for at in np.flatnonzero(lively & (jump > 12 * step)):
        beside = values[max(starts[at] - 2 * reach, 0) : ends[at] + 2 * reach] - values[starts[at]]
        frozen[starts[at] : ends[at] + 1] = not padding[at] or np.sum(beside**2) / (2 * reach) > (strongest / 4) ** 2
    return frozen


def _mended(channel: Channel, gaps: Mask, spikes: Mask) -> tuple[Channel, list[Finding]]:
    dt, kept = step_of(channel), np.flatnonzero(~gaps)
    if len(kept) < FEWEST_SAMPLES:
        return channel, [failure(Check.GAPS, Message("channel.nearly-empty"))]
    first, last = int(kept[0]), int(kept[-1]) + 1
    findings, missing = [], gaps | spikes
    values = _bridged(channel.values, missing).copy()
    starts, ends = _runs(gaps[first:last])
    if len(starts):
        findings.append(_gap_finding(values, starts + first, ends + first, dt))
        if any_failure(findings):
            return channel, findings
    for start, end in zip(*_runs(missing), strict=True):
        _interpolate(values, start, end, dt)
    if first or last < len(values):
        seen = Message("channel.partly-empty", start=first * dt, end=last * dt, duration=len(values) * dt)
        findings.append(Finding(Check.GAPS, Action.ADJUSTED, seen, Message("channel.done.rest-dropped")))
    start = channel.start and channel.start + timedelta(seconds=first * dt)
    # With no start time, only its place in the file ties it to the others, so the lost beginning stays marked.
    values[: first if start is None else 0] = np.nan
    return replace(channel, values=values[0 if start is None else first : last], start=start), findings


def _gap_finding(values: Floats, starts: Indices, ends: Indices, dt: float) -> Finding:
    lengths = (ends - starts) * dt
    seen = Message(
        "channel.gaps", gaps=len(starts), total=lengths.sum(), longest=lengths.max(), time=starts[lengths.argmax()] * dt
    )
    size = block_size(values, dt, 1)
    quiet = _QUIET * strength(values, size).max()
    short = lengths <= max(_SHORT_GAP, dt) * 1.001
    if lengths.max() > _QUIET_GAP or lengths[short].sum() > 0.02 * len(values) * dt:
        return failure(Check.GAPS, seen)
    for start, end in zip(starts[~short], ends[~short], strict=True):
        if max(values[max(start - size, 0) : start].std(), values[end : end + size].std()) > quiet:
            return failure(Check.GAPS, seen)
        level = np.concatenate([values[max(start - size, 0) : start], values[end : end + size]]).mean()
        values[start:end] = level
    return Finding(Check.GAPS, Action.REPAIRED, seen, Message("channel.done.gaps-filled"))


def _interpolate(values: Floats, start: int, end: int, dt: float) -> None:
    """A polynomial through three samples on each side, which follows a peak that a straight line would cut."""
    reach = -(-(end - start) // 4) * np.arange(3)
    nodes = np.concatenate([start - 1 - reach, end + reach])
    if end - start <= max(_SHORT_GAP / dt * 1.001, _WIDEST_SPIKE) and nodes.min() >= 0 and nodes.max() < len(values):
        values[start:end] = np.polyval(np.polyfit(nodes - start, values[nodes], 5), np.arange(end - start))

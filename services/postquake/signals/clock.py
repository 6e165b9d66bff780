"""Puts channels on one clock."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache

import numpy as np

from postquake.arrays import Floats
from postquake.errors import InputError
from postquake.messages import Message
from postquake.records import Channel
from postquake.signals.filters import resample

FEWEST_SAMPLES = 64
# Steps this close are one step, rounded differently by two headers.
_SAME_STEP = 2e-6
# In samples.
_SAME_INSTANT = 0.01
_TAPS, _PHASES = 24, 1024


@dataclass(frozen=True)
class Span:
    """In seconds on the shared clock."""

    origin: float
    """Of the channel's first sample, present or not."""
    first: float
    last: float


def step_of(channel: Channel) -> float:
    if channel.dt is None:
        raise InputError(Message("channel.no-timing"), channel.file)
    return channel.dt


def same_step(one: float, other: float) -> bool:
    return abs(one / other - 1) < _SAME_STEP


def spans(channels: Sequence[Channel]) -> tuple[list[Span], datetime | None]:
    """The time that each channel covers, and the clock's zero, which is the commonest start.

    A channel with no start time is taken to start then. A start with no time zone, among others that have one,
    is taken to be in the zone that brings it nearest to them. Time columns with no date are taken to share a zero.
    """
    stated = [channel.start for channel in channels if channel.start]
    zoned = [start for start in stated if start.tzinfo]
    zero = Counter(zoned or stated).most_common(1)[0][0] if stated else None
    undated = Counter(channel.first_time for channel in channels if channel.first_time is not None)
    found = []
    for channel in channels:
        origin, step = _seconds_after(channel.start, zero), step_of(channel)
        if channel.first_time is not None:
            origin = channel.first_time - undated.most_common(1)[0][0]
        lost = 0 if np.isfinite(channel.values[:1]).all() else int(np.isfinite(channel.values).argmax())
        found.append(Span(origin, origin + lost * step, origin + (len(channel.values) - 1) * step))
    return found, zero


def _seconds_after(start: datetime | None, zero: datetime | None) -> float:
    if start is None or zero is None:
        return 0.0
    if start.tzinfo or not zero.tzinfo:
        return (start - zero).total_seconds()
    ahead = (start.replace(tzinfo=zero.tzinfo) - zero).total_seconds()
    # Zones are whole quarter hours, from UTC-12 to UTC+14.
    own = (zero.utcoffset() or timedelta()).total_seconds()
    return ahead + own - min(max(round((ahead + own) / 900), -48), 56) * 900


def aligned(channels: Sequence[Channel]) -> tuple[list[Floats], float, datetime | None]:
    """As `on_one_clock`, but a channel that is already on the clock comes back as a view of its samples."""
    covered, zero = spans(channels)
    slowest = max(map(step_of, channels))
    slow = [(step_of(c), s.origin) for c, s in zip(channels, covered, strict=True) if same_step(step_of(c), slowest)]
    # The instants of most channels are kept, so that fewest are interpolated.
    dt, anchor = Counter(slow).most_common(1)[0][0]
    covered = [
        Span(s.origin, s.first, s.origin + (len(c.values) - 1) * dt) if same_step(step_of(c), dt) else s
        for c, s in zip(channels, covered, strict=True)
    ]
    begin = anchor + math.ceil((max(span.first for span in covered) - anchor) / dt - _SAME_INSTANT) * dt
    count = math.floor((min(span.last for span in covered) - begin) / dt + _SAME_INSTANT) + 1
    if count < FEWEST_SAMPLES:
        channel = channels[int(np.argmin([span.last for span in covered]))]
        cause = Message("channel.too-few-shared-samples", fewest=FEWEST_SAMPLES)
        raise InputError(cause, channel.file, Message("channel.named", name=repr(channel.name)))
    rows = [_sampled(channel, span, begin, dt, count) for channel, span in zip(channels, covered, strict=True)]
    return rows, dt, zero and zero + timedelta(seconds=begin)


def on_one_clock(channels: Sequence[Channel]) -> tuple[Floats, float, datetime | None]:
    """The channels over the time that all of them cover, at the slowest rate; that step; and the start.

    Pass them through `screen` first, or a gap comes out as NaN.
    """
    rows, dt, start = aligned(channels)
    return np.array(rows), dt, start


def advanced(rows: Sequence[Floats], delays: Sequence[float], dt: float) -> tuple[list[Floats], float]:
    """Rows of one clock, each moved earlier by its delay in seconds, over the time that all of them still cover.

    Also returns the seconds that were cut from the start. A row with no delay keeps its samples.
    """
    lags = np.array(delays) / dt
    first = math.ceil(max(-lags.min(), 0))
    last = len(rows[0]) - math.ceil(max(lags.max(), 0))
    moved = [shifted(row, delay, dt) for row, delay in zip(rows, delays, strict=True)]
    return [row[first:last] for row in moved], first * dt


def shifted(values: Floats, delay: float, dt: float) -> Floats:
    """The samples moved earlier by `delay` seconds. The end that this uncovers holds its last value."""
    return _interpolated(values, np.arange(len(values), dtype=float) + delay / dt) if delay else values


def _sampled(channel: Channel, span: Span, begin: float, dt: float, count: int) -> Floats:
    step = step_of(channel)
    lost = round((span.first - span.origin) / step)
    # Whole samples are skipped before resampling, which often leaves no fraction to interpolate.
    skipped = max(math.floor((begin - span.origin) / step + _SAME_INSTANT), lost) if dt > 1.001 * step else lost
    values, ratio = channel.values[skipped:], 1.0
    offset = begin - span.origin - skipped * step
    if not same_step(step, dt):
        reached = float(Fraction(dt / step).limit_denominator(1000)) * step
        values, ratio = resample(values, step, reached), dt / reached
    place = offset / dt * ratio
    whole = round(place)
    if abs(place - whole) + abs(ratio - 1) * count <= _SAME_INSTANT and 0 <= whole <= len(values) - count:
        return values[whole : whole + count]
    return _interpolated(values, place + ratio * np.arange(count))


@cache
def _kernel() -> Floats:
    """A Kaiser-windowed sinc: one row per tap, one column per fraction of a sample."""
    distance = np.arange(1 - _TAPS // 2, _TAPS // 2 + 1)[:, None] - np.arange(_PHASES) / _PHASES
    weights = np.sinc(distance) * np.i0(7 * np.sqrt(1 - (2 * distance / _TAPS) ** 2))
    return np.asarray(weights / weights.sum(axis=0))


def _interpolated(values: Floats, places: Floats) -> Floats:
    whole, phase = np.divmod(np.rint(np.clip(places, 0, len(values) - 1) * _PHASES).astype(np.intp), _PHASES)
    padded = np.pad(values, (_TAPS // 2 - 1, _TAPS // 2), mode="reflect", reflect_type="odd")
    if np.ptp(phase) == 0:
        return np.asarray(np.correlate(padded, _kernel()[:, phase[0]])[whole])
    result = np.zeros(len(places))
    for tap, weights in enumerate(_kernel()):
        result += padded[tap:][whole] * weights[phase]
    return result

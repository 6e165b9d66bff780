"""The default method: all gauged ends of a frame together, with no gauge taken on trust."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from postquake.damage.connections.findings import (
    FLANGE_GONE,
    FRACTURED,
    Connection,
    Diagnosis,
    Estimate,
    Place,
    Status,
    Z,
)
from postquake.damage.connections.frame_fit import SCATTERS, FrameFit, fit_frame
from postquake.damage.connections.mechanics import CompositeFrame, StrainModel, slab_losses
from postquake.damage.connections.stations import DRIFT, NeutralAxis, Station, reference_scale, strain_change, telling
from postquake.errors import CannotDetermine

_LIKELY, _POSSIBLE, _CERTAIN = 0.7, 0.25, 0.95
# The fall in frequency that finishes and the weather may cause; less is forgiven unless a reference vouches for the
# beams, which it does not if they have all fallen against it.
_FORGIVEN, _FORGIVEN_WITHOUT_REFERENCE = 0.07, 0.03
_FEWEST_WITNESSES = 6
_UNSEEN_CRACKS = "The slabs seem widely cracked, which can hide a fracture at an end with no gauge on its top flange."
_SCATTERED = "The gauges disagree more than sound ones do: they have drifted, or many ends are slightly fractured."


def diagnose_frame(
    frame: CompositeFrame,
    stations: Sequence[Station],
    axes: Mapping[Place, NeutralAxis],
    gauged: Sequence[Place],
    frequency_ratio: float,
) -> Diagnosis:
    """Of the `gauged` beam ends, and of any other that the strain points to."""
    model, stations = _model(frame, stations)
    slabs = slab_losses(frame, axes)
    fit = fit_frame(model, stations, slabs)
    places, count = list(frame.ends), len(frame.ends)
    weakened = [places[end] for end in fit.choice.chosen if end < count]
    sound = [station for at, station in enumerate(stations) if not fit.faulty(at)]
    hurt = {member for member, _ in weakened}
    references = [
        station for station in sound if station.reference and not (station.silent or station.place[0] in hurt)
    ]
    scale = reference_scale(references) if references else (fit.scale, fit.scatter)
    own, heard = (telling([replace(it, reference=False) for it in each]) for each in (stations, sound))
    ends = {}
    for place in dict.fromkeys([*gauged, *(place for place in weakened if place[0].startswith("B"))]):
        end = frame.ends[place]
        if place in heard:
            change, loss = strain_change(heard[place], *scale), _slab_loss(fit, slabs, end)
            ends[place] = replace(_judged(frame, fit, end), strain_change=change, slab_loss=loss)
        else:
            fell = place in own and not own[place].silent and own[place].ratio < fit.scale
            ends[place] = _inferred(frame, fit, end, place in gauged, fell)
    ends |= _joint_doubts(frame, ends, [place for place in weakened if place[0].startswith("C")])
    if doubt := _common_doubt(frame, fit, stations, ends, bool(references), frequency_ratio):
        ends = {place: _withdrawn(found) for place, found in ends.items()}
    # The prior favours few causes, so it puts many small ones down to scatter.
    scattered = _SCATTERED if fit.scatter > 2 * DRIFT else None
    return Diagnosis(
        ends,
        doubts=[text for text in (doubt or scattered, _UNSEEN_CRACKS if fit.unseen_cracks else None) if text],
        remarks=_remarks(bool(references), any(frame.axis[end] > 0 and end not in slabs for end in model.ends)),
        columns=[places[at][0] for at in fit.choice.chosen if at < count and places[at][0].startswith("C")],
        changed=[gauge for at, station in enumerate(stations) if fit.faulty(at) for gauge in station.gauges],
        scatter=fit.scatter,
    )


def _model(frame: CompositeFrame, stations: Sequence[Station]) -> tuple[StrainModel, list[Station]]:
    """Under a slab, a top gauge has done its part in the neutral axis, unless it is the only one."""
    below = {station.place for station in stations if station.face == "bottom" and not station.silent}
    kept = [s for s in stations if not (s.face == "top" and s.place in below and frame.axis[frame.ends[s.place]] > 0)]
    if len(kept) > 1 and not (model := StrainModel(frame, kept)).clear.all():
        kept = [station for station, clear in zip(kept, model.clear, strict=True) if clear]
        model = StrainModel(frame, kept) if kept else model
    if len({station.place for station in kept if not station.silent}) < 2:
        raise CannotDetermine("fewer than two member ends have a working gauge, so there is nothing to compare with")
    return model, kept


def _ratio(frame: CompositeFrame, fit: FrameFit, end: int) -> Estimate:
    choice = fit.choice
    value, spread = max(choice.value[end], 0), Z * choice.error[end]
    least = value - spread if choice.probability[end] >= _CERTAIN and end in choice.chosen else 0
    releases = (value if end in choice.chosen else 0, value + spread, least)
    return Estimate(*(frame.ratio_at(end, each) for each in releases))


def _slab_loss(fit: FrameFit, slabs: Mapping[int, tuple[float, float]], end: int) -> Estimate | None:
    if end in slabs:
        return Estimate.around(*slabs[end]).as_share()
    if (crack := len(fit.slab_loss) + end) in fit.choice.chosen:
        return Estimate.around(fit.slab_loss[end] + fit.choice.value[crack], fit.choice.error[crack]).as_share()
    return None


def _judged(frame: CompositeFrame, fit: FrameFit, end: int) -> Connection:
    """An end with a sound gauge."""
    ratio, probability = _ratio(frame, fit, end), float(fit.choice.probability[end])
    if ratio.value < FRACTURED and probability >= _LIKELY:
        status, note = Status.FRACTURED, None
    elif ratio.value == 1 and probability >= _POSSIBLE and ratio.low < FRACTURED:
        status, note = Status.SUSPECT, "A fracture here would explain the strain nearly as well."
    elif ratio.value == 1 and len(frame.ends) + end in fit.choice.chosen:
        status, note = (
            Status.SUSPECT,
            "Its strain has fallen. Slab cracking explains that best, but no top gauge confirms it.",
        )
    elif ratio.value < 1 and ratio.low < FRACTURED:
        status, note = Status.SUSPECT, "Its strain has fallen, but a fracture is not the only explanation."
    elif ratio.low <= FLANGE_GONE:
        return Connection(note="The gauges are too few or too noisy to rule out a broken flange.")
    elif frame.ratio_at(end, fit.choice.value[end]) < FRACTURED:
        status, note = (
            Status.SUSPECT,
            "Its strain has fallen as with a fracture, but the gauges scatter nearly as much.",
        )
    else:
        status, note = Status.INTACT, None
    return Connection(status, note, ratio, probability=probability, spring=frame.spring(end, ratio.value))


def _inferred(frame: CompositeFrame, fit: FrameFit, end: int, gauged: bool, fell: bool) -> Connection:
    """An end that only its neighbours' gauges speak for. `fell` if its own still moves, but less than it did."""
    ratio, probability = _ratio(frame, fit, end), float(fit.choice.probability[end])
    if ratio.value < FRACTURED or not gauged:
        note = "It has no working gauge, but the strain around it points to a fracture here."
        return Connection(Status.SUSPECT, note, ratio, probability=probability, spring=frame.spring(end, ratio.value))
    if fell:
        return Connection(
            note="Its strain has fallen, but its neighbours' has not changed as a fracture would make it."
        )
    if ratio.low > FLANGE_GONE and probability < _POSSIBLE:
        return Connection(note="Its gauge has failed. The gauges around it show no broken flange.", cleared=True)
    return Connection(note="Its gauge gives no usable strain, and the others cannot rule out a fracture.")


def _joint_doubts(
    frame: CompositeFrame, ends: Mapping[Place, Connection], columns: Sequence[Place]
) -> dict[Place, Connection]:
    """Strain shows that a joint has loosened better than it shows which of the members there gave way."""
    places, members, changed = list(frame.ends), frame.model.members, {}
    for place in (places[beam] for column in columns for beam in frame.beams_at(frame.ends[column])):
        if place in ends and ends[place].status == Status.INTACT:
            note = "Its joint has loosened. A column explains that best, but this end may have a share in it."
            changed[place] = replace(ends[place], status=Status.SUSPECT, note=note)
    broken = {frame.ends[place] for place, found in ends.items() if found.status == Status.FRACTURED}
    for end in broken:
        if members[end // 2].story == members[-1].story and broken.issuperset(frame.beams_at(end)):
            note = "A fracture at the top of the column under this joint would look much the same."
            changed[places[end]] = replace(ends[places[end]], note=note)
    return changed


def _common_doubt(
    frame: CompositeFrame,
    fit: FrameFit,
    stations: Sequence[Station],
    ends: Mapping[Place, Connection],
    referenced: bool,
    frequency_ratio: float,
) -> str | None:
    """Damage that all stations share looks like weaker vibration. Only a reference and the frequency can show it."""
    fall = 1 - frequency_ratio / fit.response.frequency
    changes = zip(stations, fit.response.strain, strict=True)
    rise = max((station.ratio / fit.scale - change for station, change in changes if station.reference), default=0)
    forgiven = _FORGIVEN if referenced and rise < 2 * DRIFT else _FORGIVEN_WITHOUT_REFERENCE
    if fall > forgiven + 0.15 * fit.unseen_cracks:
        return (
            f"The first frequency is {fall * 100:.0f} % lower than the damage found would make it, so damage may be "
            "widespread, or may include the reference gauge's member."
        )
    if fit.scatter == SCATTERS[0]:
        return "The strain has changed all over the frame, in a way that no small set of fractures explains."
    intact = [member for (member, _), found in ends.items() if found.status == Status.INTACT]
    if referenced or not intact:
        return None
    if len(intact) < _FEWEST_WITNESSES or len({member.partition("-")[0] for member in intact}) < 2:
        return "No reference gauge is sound, and too few other gauges agree to show that their beams are intact."
    if rise > 0 and len(intact) < sum(member.kind == "beam" for member in frame.model.members):
        return "All the beams' strains have fallen against the reference: either it is faulty, or all are damaged."
    return None


def _withdrawn(found: Connection) -> Connection:
    if found.status != Status.INTACT:
        return replace(found, cleared=False)
    note = "It changed no more than the other ends, but all of them may be damaged."
    return Connection(note=note, strain_change=found.strain_change, slab_loss=found.slab_loss)


def _remarks(referenced: bool, slab_unseen: bool) -> list[str]:
    remarks = []
    if not referenced:
        remarks.append("No reference gauge is sound, so strains were compared with those of the other gauges.")
    if slab_unseen:
        remarks.append("With no top gauge at a beam end, only its neighbours tell slab cracking from a fracture there.")
    return remarks

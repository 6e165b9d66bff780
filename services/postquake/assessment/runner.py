"""Gives each step what it needs, or records why it could not run."""

import logging
from collections import ChainMap
from collections.abc import Callable, Collection, MutableMapping, Sequence
from dataclasses import dataclass, field

from postquake.assessment.result.base import Caveat
from postquake.assessment.result.document import Method, Result
from postquake.assessment.step import Missing, Step
from postquake.assessment.verdict import with_verdict
from postquake.buildings import Direction
from postquake.errors import CannotDetermine, InputError

log = logging.getLogger(__name__)

Pool = MutableMapping[type, object]


@dataclass(frozen=True)
class Progress:
    """Sent before each step. An exception raised by the listener ends the assessment."""

    step: str
    done: int
    total: int
    graded: Result | None = field(default=None, repr=False)
    """Once no step that grades is left: the result as it then stood, whose tag is final."""


def in_order(steps: Sequence[Step]) -> list[Step]:
    """The steps, each after those it needs, and those that lead to the verdict first."""
    givers = {step.gives: step for step in steps if step.gives}
    ordered: dict[str, Step] = {}

    def place(step: Step, waiting: tuple[str, ...]) -> None:
        if step.name in waiting:
            raise TypeError(f"steps need each other: {', '.join(waiting)}")
        if step.name not in ordered:
            for need in step.needs:
                if need.kind in givers:
                    place(givers[need.kind], (*waiting, step.name))
            ordered[step.name] = step

    for step in sorted(steps, key=lambda step: not step.grades):
        place(step, ())
    return list(ordered.values())


def run_steps(
    steps: Sequence[Step],
    inputs: Pool,
    result: Result,
    skip: Collection[str] = (),
    listener: Callable[[Progress], None] | None = None,
) -> Result:
    """Fills in `result`. Only bad input stops the run: one step's failure leaves the others' findings standing."""
    ordered = in_order(steps)
    pools: dict[Direction, Pool] = {axis: ChainMap({Direction: axis}, inputs) for axis in result.directions}
    graded = None
    for done, step in enumerate(ordered):
        if listener:
            if graded is None and not any(later.grades for later in ordered[done:]):
                graded = with_verdict(result)
            listener(Progress(step.name, done, len(ordered), graded))
        for direction in pools if step.per_direction else [None]:
            result = _attempt(step, pools[direction] if direction else inputs, result, direction, step.name in skip)
        # A long record is large, so what no later step needs is let go.
        for kind in {need.kind for need in step.needs} - {n.kind for later in ordered[done + 1 :] for n in later.needs}:
            inputs.pop(kind, None)
    return with_verdict(result)


def _attempt(step: Step, pool: Pool, result: Result, direction: Direction | None, skipped: bool) -> Result:
    method = Method(name=step.name, direction=direction, status="done", reference=step.reference)
    try:
        if skipped:
            raise CannotDetermine(f"the settings leave out the step {step.name}")
        arguments = _arguments(step, pool)
        draft = (result.directions[direction] if direction else result).model_copy(deep=True)
        product = step.run(out=draft, **arguments)
        if isinstance(draft, Result):
            result = draft
        elif direction:
            result.directions[direction] = draft
    except InputError:
        raise
    except CannotDetermine as reason:
        method.status, method.reason, product = "skipped", str(reason), Missing(str(reason))
    except Exception as error:
        log.warning("step %s failed: %r", step.name, error, exc_info=True)
        method.status, method.reason = "failed", str(error) or type(error).__name__
        product = _Lost(f"the step {step.name} failed: {method.reason}")
    if step.gives:
        pool[step.gives] = product
    if _spoils_verdict(step, pool, product, skipped):
        if step.gives and isinstance(product, Missing):
            pool[step.gives] = _Lost(product.reason)
        if step.grades:
            caveat = Caveat(text=f"The step {step.name} did not finish: {method.reason}.", rules_out_green=True)
            (result.directions[direction] if direction else result).caveats.append(caveat)
    result.methods.append(method)
    return result


class _Lost(Missing):
    """Missing through a failure or by choice, not for want of data."""


def _spoils_verdict(step: Step, pool: Pool, product: object, skipped: bool) -> bool:
    lost_need = any(isinstance(pool.get(need.kind), _Lost) for need in step.needs if not need.optional)
    return skipped or lost_need or isinstance(product, _Lost)


def _arguments(step: Step, pool: Pool) -> dict[str, object]:
    arguments: dict[str, object] = {}
    for need in step.needs:
        if need.kind not in pool:
            raise TypeError(f"nothing gives {need.kind.__name__}")
        found = pool[need.kind]
        if isinstance(found, Missing) and not need.optional:
            raise CannotDetermine(found.reason)
        arguments[need.parameter] = None if isinstance(found, Missing) else found
    return arguments

"""What an element's deformation and force, as another program gives them, demand of its member."""

from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from calc.brb import adjusted_strengths
from calc.dynamics.laws import Brb, RubberDamper, ViscousBrace
from calc.dynamics.trace import Trace
from calc.equation import Array
from calc.residual import has_settled, settled_value
from rules.building.braces import law_of, strength_parameters
from rules.cyclic import NOT_FINITE, Loop, impose, names_of, yield_deformation
from rules.engine import BraceBehaviour, Observations, Observed, SpringBehaviour
from rules.engine.behaviour import Behaviour
from rules.engine.messages import Message

ELASTIC_SHARE = 0.7  # of the yield force, assumed: the other program may use a lower yield stress
_SLOW_STEP_S = 10.0  # at which a damper's dashpot adds little

Series: TypeAlias = Array | float  # a history, or only its peak


def peak_of(series: Series) -> float:
    return float(np.abs(series).max())


class Times(NamedTuple):
    dt_s: float | None = None
    free_vibration_s: float | None = None

    def residual(self, history: Array) -> float | None:
        if self.dt_s is None or self.free_vibration_s is None:
            return None
        value = settled_value(history, self.dt_s, self.free_vibration_s)
        if value is None or not has_settled(history, self.dt_s, self.free_vibration_s, value):
            return None
        return abs(value)


@dataclass(frozen=True, kw_only=True)
class Demands:
    """The demands of one element in one case."""

    seen: Observations
    unknown: frozenset[Observed] = frozenset()  # for these, `seen` holds only the least that they can be
    seen_between_samples: Observations | None = None
    breakdown: Message | None = None
    deformation: float  # the peak
    has_deformation: bool = True  # or else `deformation` is an estimate from the force
    has_history: bool = False
    forces: tuple[float, float] | None = None  # the given peak and that of the law, each over the yield force
    force_opposes: bool = False  # the given force has the sign of the law's force reversed


class MemberLaw:
    """A member's own law, to drive through the results of its elements."""

    def __init__(self, behaviour: Behaviour) -> None:
        self.behaviour, self.names = behaviour, names_of(behaviour)
        self.is_brace = isinstance(behaviour, BraceBehaviour)
        self.is_damper = isinstance(behaviour, BraceBehaviour) and behaviour.is_damper
        self.law = law_of({}, behaviour) if isinstance(behaviour, BraceBehaviour) else None
        self.yield_deformation = yield_deformation(behaviour)
        self.yield_force = self._yield_force()

    def loop(self, deformation: Array, dt_s: float | None) -> Loop:
        with np.errstate(invalid="ignore", over="ignore"):  # a force that is not finite fails the checks
            return impose(self.behaviour, deformation, dt_s, lambda _: None, self.law)

    def demands(self, deformation: Series | None, force: Series | None, times: Times) -> Demands:
        """At least one of the two series is given."""
        if deformation is None:
            assert force is not None
            return self._from_force(force, times)
        if isinstance(deformation, float):
            demands, own = self._from_peak(deformation)
        else:
            demands, own = self._from_history(deformation, times)
        if force is None or demands.breakdown:
            return demands
        demands = self._with_given(demands, deformation, force)
        if self.is_damper and not demands.has_history:  # its force depends on a rate that is not known
            return demands
        both = isinstance(force, np.ndarray) and demands.has_history
        return replace(
            demands,
            forces=(peak_of(force) / self.yield_force, peak_of(own) / self.yield_force),
            force_opposes=both and float(np.dot(*_in_step(own, np.asarray(force)))) < 0,
        )

    def _yield_force(self) -> float:
        if self.law is None or isinstance(self.law, RubberDamper | ViscousBrace):
            return peak_of(self._pushed(self.yield_deformation).response)
        return self.law.yield_force_kn

    def _pushed(self, peak: float) -> Loop:
        """One push to the peak is the least that any history with that peak does."""
        return self.loop(np.linspace(0, peak, 11)[1:], _SLOW_STEP_S)

    def _from_history(self, history: Array, times: Times) -> tuple[Demands, Array]:
        loop, peak = self.loop(history, times.dt_s), peak_of(history)
        seen, unknown = loop.seen, frozenset[Observed]()
        if isinstance(self.behaviour, SpringBehaviour):
            # Unlike in a cyclic test, where the history ends is a result.
            known = self.behaviour.observe(peak, times.residual(history))
            seen, unknown = seen | known, frozenset(seen.keys() - known.keys())
        demands = Demands(
            seen=seen,
            unknown=unknown,
            seen_between_samples=loop.seen_between_samples,
            breakdown=_breakdown(loop),
            deformation=peak,
            has_history=True,
        )
        return demands, loop.response

    def _from_peak(self, peak: float) -> tuple[Demands, Array]:
        loop = self._pushed(peak)
        unknown = frozenset(loop.seen).difference(self.behaviour.peak_demands)
        demands = Demands(seen=loop.seen, unknown=unknown, breakdown=_breakdown(loop), deformation=peak)
        if isinstance(self.law, Brb):  # one pull falls far short of the compression that cycles to this peak reach
            _, compression = adjusted_strengths(peak, *strength_parameters(self.law))
            demands = self._with_given(demands, peak, float(compression))
        return demands, loop.response

    def _from_force(self, force: Series, times: Times) -> Demands:
        share = peak_of(force) / self.yield_force
        if self.is_brace and not self.is_damper and share < ELASTIC_SHARE:
            return self.demands(force * (self.yield_deformation / self.yield_force), None, times)
        elastic = min(share, 1.0) * self.yield_deformation
        least = 0.0 if self.is_damper else elastic
        demands = self._with_given(self._from_peak(least)[0], least, force)
        unknown = frozenset(demands.seen).difference(self.behaviour.force_demands)
        return replace(demands, unknown=unknown, deformation=elastic, has_deformation=False)

    def _with_given(self, demands: Demands, deformation: Series, force: Series) -> Demands:
        """Raise each demand to what the given force makes of it. Only a brace's demands depend on its force."""
        if not isinstance(brace := self.behaviour, BraceBehaviour):
            return demands
        at_peak = brace.observe(Trace.of(np.array([peak_of(deformation)]), np.array([peak_of(force)])))
        if isinstance(deformation, np.ndarray) and isinstance(force, np.ndarray):
            # The force may outlast the deformation, so its peak is taken apart.
            given = brace.observe(Trace.of(*_in_step(deformation, force))) | _only(at_peak, *brace.force_demands)
        else:
            given = _only(at_peak, *brace.peak_demands, *brace.force_demands)
        between = demands.seen_between_samples
        return replace(
            demands, seen=_larger(demands.seen, given), seen_between_samples=between and _larger(between, given)
        )


def _breakdown(loop: Loop) -> Message | None:
    return None if np.isfinite(loop.response).all() else NOT_FINITE


def _in_step(first: Array, second: Array) -> tuple[Array, Array]:
    return first[: len(second)], second[: len(first)]


def _only(seen: Observations, *terms: Observed) -> Observations:
    return {term: value for term, value in seen.items() if term in terms}


def _larger(own: Observations, given: Observations) -> Observations:
    """A value that is not a number stays so, and fails the rules that use it."""
    return {term: float(np.maximum(value, given.get(term, value))) for term, value in own.items()}

"""How a member acts in a model or a test, and what is measured on it there."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar, TypeAlias

from calc.dynamics.laws import Law
from calc.dynamics.models import Joint
from calc.dynamics.response import JointPeaks
from calc.dynamics.trace import Trace
from rules.engine.batch import Batch
from rules.engine.faults import Fault
from rules.engine.messages import Message
from rules.engine.observed import Observed
from rules.engine.terms import Named, Term

Observations: TypeAlias = dict[Observed, float]  # each in its own unit


class Behaviour(ABC):
    """One valid member. A misfit's path is a field of the member, and its message says what that must be."""

    noun: ClassVar[Message]
    # Of its observations, those that an envelope of the deformation gives, and those that the peak force alone gives.
    peak_demands: ClassVar[tuple[Observed, ...]] = ()
    force_demands: ClassVar[tuple[Observed, ...]] = ()

    def __init__(self, batch: Batch) -> None:
        self.batch = batch

    def __getitem__(self, term: Term) -> float:
        """The value is in N, mm and rad, whatever unit the term's name ends in."""
        return float(self.batch[term].item())

    def differing(self, term: Named, value: float, what: Message) -> Iterator[Fault]:
        """The value is in the unit that ends the term's name, as the user wrote it."""
        stated = self[term] / term.unit.factor
        if abs(stated - value) > 0.01 * value * (1 + 1e-12):
            yield Fault(
                term.name,
                Message(
                    "misfit.differs",
                    "is {value}, but must be within 1 % of {what}, {wanted}",
                    value=f"{stated:.6g}",
                    what=what,
                    wanted=f"{value:.6g}",
                ),
            )


class BraceBehaviour(Behaviour):
    noun = Message("noun.brace", "brace")
    length: ClassVar[Named | None] = None  # which must fit in the diagonal
    is_damper: ClassVar[bool] = False  # its law depends on rate, brings its own hardening and may have a support
    # Its place chooses one of these, by default the first. With none, `law` is used as it is, and may be a `Brb`.
    laws: ClassVar[tuple[str, ...]] = ("bilinear",)
    core_length: ClassVar[Term | None] = None  # the length that yields. To offer "brb" among `laws`, it must be known

    @abstractmethod
    def law(self, hardening_ratio: float) -> Law:
        """If its place may choose "brb", this is a `Bilinear`, whose stiffness and yield force that law then takes."""

    def overstrength_defaults(self, compression_factor: float) -> dict[str, float]:
        """The fields of `Brb` for which this member has its own default, if its place gives none."""
        return {}

    @property
    def assumes_overstrength(self) -> bool:
        """Whether a `Brb` that `law` returns has a default ω or β, and not the maker's."""
        return False

    @abstractmethod
    def displacement_mm(self, strain: float) -> float:
        """The displacement that gives this amplitude of strain."""

    @abstractmethod
    def observe(self, trace: Trace) -> Observations: ...

    def misfits(self, height_mm: float, angle_deg: float, diagonal_mm: float) -> Iterator[Fault]:
        if self.length and self[self.length] > diagonal_mm * (1 + 1e-12):
            yield Fault(
                self.length.name,
                Message(
                    "misfit.longer_than_diagonal",
                    "is {value}, longer than the diagonal, {length}",
                    value=f"{self[self.length]:.6g}",
                    length=f"{diagonal_mm:.6g}",
                ),
            )

    def differing_bay(self, height: Named, angle: Named, height_mm: float, angle_deg: float) -> Iterator[Fault]:
        """A member that states its bay must state the one in which it stands."""
        yield from self.differing(height, height_mm, Message("misfit.storey_height", "the storey's height_mm"))
        yield from self.differing(angle, angle_deg, Message("misfit.diagonal_angle", "the diagonal's angle"))


class JointBehaviour(Behaviour):
    noun = Message("noun.joint", "joint")

    @abstractmethod
    def joint(self) -> Joint: ...

    @abstractmethod
    def observe(self, peaks: JointPeaks) -> Observations: ...

    @abstractmethod
    def misfits(
        self, location: str, plastic_modulus_mm3: float, yield_strength_mpa: float, shortest_bay_mm: float
    ) -> Iterator[Fault]: ...


class SpringBehaviour(Behaviour):
    noun = Message("noun.spring", "storey spring")

    @property
    @abstractmethod
    def span_mm(self) -> float:
        """The length that turns the member's drift into a displacement, when it is tested alone."""

    @abstractmethod
    def law(self, height_mm: float, yield_shear_kn: float | None = None) -> Law:
        """The law of a storey with this yield shear, or else of the member alone."""

    @abstractmethod
    def observe(self, peak_drift_rad: float, residual_drift_rad: float | None) -> Observations:
        """The residual is None if the run has not settled."""

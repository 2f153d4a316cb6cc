"""The solver works on tables, which are NumPy structured arrays. Each class here lists the fields of one table."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Annotated, Any, NamedTuple, Protocol, SupportsIndex, TypeAlias, TypeVar, cast, get_type_hints

import numpy as np
from numpy.typing import NDArray

from calc.dynamics.kernels.force_laws.row import RELAXATIONS, LawRow, Relaxations
from calc.equation import Array

Row = TypeVar("Row", covariant=True)
Index: TypeAlias = Annotated[int, np.uint32]  # unsigned, which spares the test for counting from the end

HINGE, SLIP, WEDGE = range(3)  # a pin is a slip joint with endless slack
HELD, SLACK, YIELDING_UP, YIELDING_DOWN = range(4)
RUNNING, COLLAPSED, NOT_CONVERGED = range(3)


class Table(Protocol[Row]):
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Row]: ...
    def __getitem__(self, index: SupportsIndex) -> Row: ...


@cache
def _layout(row: type) -> np.dtype[np.void]:
    formats = {float: "f8", int: "i8", Index: "u4", Sequence[Index]: "4u4", Sequence[float]: "4f8"}
    formats[Relaxations] = f"{RELAXATIONS}f8"
    columns = get_type_hints(row, include_extras=True)
    return np.dtype([(name, formats[kind]) for name, kind in columns.items()], align=True)


def table(row: type[Row], rows: Sequence[Mapping[str, Any]]) -> Table[Row]:
    """Make a table of these rows. A field that a row leaves out is zero."""
    array = np.zeros(len(rows), _layout(cast(type, row)))
    for index, values in enumerate(rows):
        for name, value in values.items():
            array[name][index] = value
    return cast(Table[Row], array.view(np.recarray))


def copied(rows: Table[Row]) -> Table[Row]:
    return cast(Table[Row], np.array(rows))


def column(rows: Table[Any], name: str) -> NDArray[Any]:
    return np.asarray(rows)[name]


class Unknown:
    """An unknown is a sway, lift or rotation, with the forces on it. The last row is the fixed ground."""

    displacement: float
    velocity: float
    last_displacement: float
    last_velocity: float
    increment: float
    restoring: float  # from the members
    damping: float
    bracing: float
    brace_damping: float  # Rayleigh's, on the braces' stiffness


class Floor:
    """A floor's row also describes the storey below it."""

    sway: Index
    sway_below: Index
    mass: float
    height: float
    p_delta: float  # the storey stiffness that the weight above adds: negative, or zero
    viscosity: float  # of a storey spring, from the tangent of the last converged step
    acceleration: float
    resistance: float  # every force on the floor but its inertia
    drift: float
    shear: float
    energy: float
    peak_drift: float
    peak_shear: float
    peak_acceleration: float
    weighted_drift: float


class Spring:
    """A spring is a hinge, joint or pin. Those of member i are rows 2i and 2i + 1."""

    kind: int
    strength: float
    hardening: float
    flexibility: float
    slack_low: float
    slack_high: float
    branch: int
    inelastic: float  # the rotation p
    moment: float
    opened_up: float
    opened_down: float
    peak_moment: float
    peak_rotation: float
    cumulative_rotation: float


class Member:
    """A member is a beam or column in bending. Its chord turns by `chord` × (shift2 − shift1)."""

    shift1: Index
    shift2: Index
    turn1: Index
    turn2: Index
    chord: float
    k11: float  # k0: end moments from end rotations, with both springs held
    k12: float
    k22: float
    g11: float  # B·k0: spring moments from end rotations
    g12: float
    g21: float
    g22: float
    h11: float  # B·k0·Bᵀ: the fall of the spring moments with their inelastic rotations
    h12: float
    h22: float
    released: int  # a bit for each spring that moves in the tangent
    t11: float  # the tangent
    t12: float
    t22: float
    released_last: int
    c11: float  # the damping, from the tangent of the last converged step
    c12: float
    c22: float


class Shaft:
    """A shaft is the axial spring of a column."""

    bottom: Index
    top: Index
    stiffness: float
    tension: float
    peak_tension: float
    peak_compression: float


class Brace(LawRow):
    """A brace is any element with one force. It deforms by the sum of `shares` × its `unknowns`' displacements."""

    unknowns: Sequence[Index]
    shares: Sequence[float]
    ends: int  # how many of those are in use
    count: float  # side by side
    is_damped: int  # whether its stiffness is part of Rayleigh damping
    damping_force: float  # from that
    tangent: float  # of one, as the matrix has it
    expected_force: float  # after a correction, by that tangent
    peak_deformation: float
    peak_spring_force: float
    peak_tension: float
    peak_compression: float


class Tracer:
    """A tracer follows the displacement and force of one brace."""

    brace: Index
    displacement: float
    force: float
    direction: float
    furthest: float  # in that direction, since the last reversal
    furthest_force: float
    peak_force: float
    work: float


class Reversal:
    tracer: int
    displacement: float
    force: float


class Run:
    time_step: float
    damping_rate: float  # C = damping_rate × M + damping_time × the last converged tangent
    damping_time: float
    tolerance: float
    steps: int
    settling_steps: int
    history_stride: int
    storey_springs: int
    is_rate_free: int  # a shear model whose forces stay as they are at no increment
    reversals: int  # noted, and not yet collected
    min_unchanged_steps: int  # steps without a change of branch before linear steps are worth setting up
    step: int
    ending: int
    unchanged_steps: int
    stack_full: int
    stale_from: int  # the first row of the factor that is out of date
    effort: int  # in solutions of the equations, or their like
    settling_weight: float
    input_energy: float
    resisted_energy: float


class Skyline(NamedTuple):
    """This stores a symmetric matrix. Row i holds columns first[i] to i, and column j is values[offset[i] + j]."""

    first: NDArray[np.uint32]
    offset: NDArray[np.uint32]
    values: Array


class BraceSystem(NamedTuple):
    """These arrays hold the equations of the braces during linear steps."""

    effects: Array  # [load, brace]: on its deformation
    floor_shares: Array  # [brace, floor]
    flexibility: Array  # [loaded brace, brace]
    factor: Array  # [column, row]
    values: Array  # [9, brace]


class LinearSystem(NamedTuple):
    """These arrays serve a frame's linear steps, which watch the sways, floor forces, springs and shafts in turn."""

    shapes: Array  # [load, unknown]
    effects: Array  # [load, watched]
    loads: Array  # [3, load]
    watch: Array  # [7, watched]
    brace_system: BraceSystem


class Tracing(NamedTuple):
    tracers: Table[Tracer]
    reversals: Table[Reversal]
    histories: NDArray[np.float32]  # [displacement in mm or force; row; tracer]


class State(NamedTuple):
    run: Table[Run]
    unknowns: Table[Unknown]
    floors: Table[Floor]
    members: Table[Member]
    springs: Table[Spring]
    shafts: Table[Shaft]
    braces: Table[Brace]
    stacks: Array  # of each brace's turning points
    matrix: Skyline
    unbalanced: Array
    correction: Array
    ground: Array  # its acceleration at each step
    histories: NDArray[np.float32]  # [drift, shear or acceleration; row; storey]

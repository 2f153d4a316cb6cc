"""The lowest buckling load of a column of three parts, against a workbook, closed forms, a scan and finite elements."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import eigh

from calc.brace_buckling import lowest_buckling_load, residuals
from calc.restrained_brace import stability_limit

REFERENCE = json.loads((Path(__file__).parents[1] / "reference/steel-brb.json").read_text(encoding="utf-8"))
EULER = np.pi**2  # of a pinned column with L0 = EI = 1


def first_root(mode, column, loads):
    """The last of these rising loads before the mode's equation changes its sign."""
    values = getattr(residuals(loads, *column), mode)
    return loads[np.flatnonzero(values <= 0)[0] - 1] if (values <= 0).any() else np.inf


@pytest.mark.parametrize("case", REFERENCE["buckling_cases"])
def test_each_equation_has_the_workbook_s_root(case):
    Le, EJ = case["xi"], case["gamma"]
    column = 1, Le, EJ, 1, case["kappa_g"] * EJ / Le, case["kappa_r"] * EJ / Le
    unit = np.pi**2 * EJ / Le**2
    loads = unit * np.arange(1, 50_000) * 1e-5
    roots = {mode: first_root(mode, column, loads) / unit for mode in ("symmetric", "antisymmetric")}
    assert roots[case["mode"]] == pytest.approx(case["value"], abs=case["abs_tol"])
    assert lowest_buckling_load(*column) / unit == pytest.approx(min(roots.values()), abs=1e-5)


@pytest.mark.parametrize("case", REFERENCE["limit_cases"], ids=lambda case: case["name"])
def test_the_stability_limit_is_the_workbook_s(case):
    limit = stability_limit(1e3 * case["moment_knm"], case["hinged_kn"], case["imperfection_mm"], case["elastic_kn"])
    assert limit == pytest.approx(case["value"], rel=case["rel_tol"])


@pytest.mark.parametrize(
    ("EJ", "Kg", "Kr", "load"),
    [
        (1, 0, np.inf, EULER),  # pinned
        (1, 1e15, np.inf, 4 * EULER),  # fixed
        (1e12, 1e24, 0, EULER / 0.6**2),  # a tube that is hinged to two rigid cantilevers
        (1e12, 1e-6, 0, 0.6 * 1e-6 / 0.2),  # rigid zones on soft springs sway in opposite directions
        (1, 0, 0, 0),  # a mechanism
    ],
)
def test_textbook_columns(EJ, Kg, Kr, load):
    assert lowest_buckling_load(1, 0.2, EJ, 1, Kg, np.float64(Kr)) == pytest.approx(load, rel=1e-9, abs=0)


def random_columns(seed, count, decades):
    """Columns with L0 = EI = 1, whose springs lie this many decades either side of 1. Some springs are absent."""
    rng = np.random.default_rng(seed)
    Kg, Kr = 10 ** rng.uniform(-decades, decades, (2, count))
    Kg[::10], Kr[1::10], Kr[2::10] = 0, 0, np.inf
    ones = np.ones(count)
    return np.array([ones, rng.uniform(0.01, 0.49, count), 10 ** rng.uniform(-2.5, 1.5, count), ones, Kg, Kr])


def by_finite_elements(L0, Le, EJ, EI, Kg, Kr, each=10):
    """Cubic beam elements over the whole column, with no use of its symmetry."""
    parts = [(Le, EJ), (L0 - 2 * Le, EI), (Le, EJ)]
    size = 2 * (3 * each + 1) + 2
    K, G = np.zeros((2, size, size))
    hinged = np.isfinite(Kr)
    for element in range(3 * each):
        (length, stiffness), dofs = parts[element // each], np.arange(2 * element, 2 * element + 4)
        if hinged and element in (each, 2 * each):  # its first rotation is apart from the node's
            pair = [dofs[1], size - element // each]
            K[np.ix_(pair, pair)] += Kr * np.array([[1, -1], [-1, 1]])
            dofs[1] = pair[1]
        a = length / each
        scale = np.outer([1, a, 1, a], [1, a, 1, a])
        bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
        geometric = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]])
        K[np.ix_(dofs, dofs)] += stiffness / a**3 * bending * scale
        G[np.ix_(dofs, dofs)] += geometric * scale / (30 * a)
    last = 6 * each
    K[[1, last + 1], [1, last + 1]] += Kg
    free = np.ix_(*[[dof for dof in range(last + 2 + 2 * hinged) if dof not in (0, last)]] * 2)
    return 1 / eigh(G[free], K[free], eigvals_only=True)[-1]


def test_it_is_the_lowest_eigenvalue_of_finite_elements():
    columns = random_columns(1, 200, decades=3)
    expected = [by_finite_elements(*column) for column in columns.T]
    assert lowest_buckling_load(*columns) == pytest.approx(expected, rel=1e-3)


def test_a_fine_scan_finds_no_lower_root_however_soft_or_stiff_the_springs():
    columns = random_columns(2, 200, decades=9)
    for column, root in zip(columns.T, lowest_buckling_load(*columns), strict=True):
        loads = root * np.append(np.geomspace(1e-4, 1 - 1e-9, 2000), 1 + 1e-9)
        with np.errstate(all="ignore"):
            assert min(first_root(mode, column, loads) for mode in ("symmetric", "antisymmetric")) == loads[-2]

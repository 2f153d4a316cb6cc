"""Small assessments of our own, and the samples of other programs' results."""

import json

import numpy as np

from tests.support.needs import ROOT

SAMPLES = ROOT / "tests/reference/results"
DT_S = 0.01


def sample(name):
    return json.loads((SAMPLES / name).read_text())


MORTAR = sample("opensees/request.json")["members"][0]  # M1, which yields at 628 kN and 3.5 mm


def wave(peak, samples=400):
    """A sine that grows to its peak and dies away before the last third."""
    time_s = np.arange(1, samples + 1) / samples * 4
    shape = np.sin(2 * np.pi * time_s) * np.exp(-((time_s - 1.25) ** 2) / 0.5)
    return (peak * shape / np.abs(shape).max()).tolist()


def assessment(series, member=MORTAR, case=None, **fields):
    """One element, whose id is its member's mark, in one case."""
    first = {"name": "kobe", "dt_s": DT_S, "elements": {member["mark"]: series}} | (case or {})
    return {"members": [member], "cases": [first]} | fields


def checks(judged):
    """The checks by the last part of their rules' ids."""
    return {check["rule"].partition(".")[2]: check for check in judged["checks"]}


def waiver(rule, **mark):
    return {"rule": rule, "reason": "Looked at and accepted", **mark}


def plain_table(**columns):
    """A plain CSV of displacements in mm, by element."""
    rows = ([f"{DT_S * step:.2f}", *map(str, row)] for step, row in enumerate(zip(*columns.values(), strict=True), 1))
    return "\n".join(map(",".join, [["time (s)", *(f"{name} (mm)" for name in columns)], *rows])).encode()

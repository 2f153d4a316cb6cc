"""Reads a ground-motion record, in whichever layout its content shows."""

import math
from typing import NamedTuple

import marshmallow as ma
import numpy as np

from api_spec.base import Number
from api_spec.records import reading_options
from calc.motion import Motion
from rules.engine.faults import Fault, refuse_any
from rules.engine.messages import Message, sentences, verbatim
from services.files.directions import is_vertical_component
from services.files.records import csmip, european, jma, knet, peer, plain
from services.files.records.source import TOO_FEW, Source, choose, quote, refuse
from services.files.records.units import M_PER_S2, factor_of
from services.files.records.unsupported import refuse_known_binary
from services.foundations.settings import Settings

# Each gives None for a file that is not its own.
_READERS = (european.read_esm, european.read_itaca, knet.read, jma.read, csmip.read, peer.read)
_MOST_M_PER_S2 = 1e6  # far above any earthquake, and far below overflow


class Reading(NamedTuple):
    format: str
    motion: Motion
    component: str | None
    vertical: bool = False  # as far as the file says


@np.errstate(all="ignore")  # what overflows is refused below
def read_record(
    content: bytes,
    settings: Settings,
    *,
    unit: str | None = None,
    dt_s: float | None = None,
    component: str | None = None,
) -> Reading:
    refuse_known_binary(content)
    source = Source(content, settings)
    stated = next(filter(None, (read(source, component) for read in _READERS)), None) or plain.read(source, component)
    source.limit(len(stated.samples))
    if len(stated.samples) < 2:
        refuse(TOO_FEW)
    if stated.component:
        choose(component, [stated.component])
        component = stated.component[0]
    faults = {"unit": _unit_fault(stated.unit, unit), "dt_s": _step_fault(stated.dt_s, dt_s)}
    refuse_any([Fault(path, reason) for path, reason in faults.items() if reason])
    factor, step = factor_of(stated.unit or unit or ""), stated.dt_s or dt_s
    assert factor and step
    motion = Motion(stated.samples * factor, step)
    if not motion.pga_m_per_s2 <= _MOST_M_PER_S2:
        refuse(
            Message(
                "record.too_strong",
                "has an acceleration above {limit} m/s2, which is too large for a ground motion",
                limit=f"{_MOST_M_PER_S2:g}",
            )
        )
    vertical = any(map(is_vertical_component, stated.component)) or stated.vertical
    return Reading(stated.format, motion, component, vertical)


def _unit_fault(stated: str | None, given: str | None) -> Message | None:
    known = list(M_PER_S2)
    if stated is not None and not factor_of(stated):
        refuse(
            Message(
                "record.unknown_stated_unit",
                "gives its unit as {unit}, which is not a known unit of acceleration ({known})",
                unit=quote(stated),
                known=known,
            )
        )
    if given is None:
        return (
            None
            if stated
            else Message(
                "record.unit_needed", "is needed, since the file does not state it: one of {known}", known=known
            )
        )
    if not factor_of(given):
        return Message(
            "record.unknown_unit",
            "must be a unit of acceleration ({known}), not {unit}",
            known=known,
            unit=quote(given),
        )
    if stated and factor_of(stated) != factor_of(given):
        return Message(
            "record.unit_differs", "is {given}, but the file states {stated}", given=quote(given), stated=quote(stated)
        )
    return None


def _step_fault(stated: float | None, given: float | None) -> Message | None:
    if stated is not None and (reason := _out_of_bounds(stated)):
        refuse(
            Message(
                "record.step_out_of_bounds",
                "has a time step of {step} s, which {text}",
                step=f"{stated:g}",
                text=reason,
            )
        )
    if given is None:
        return (
            None if stated else Message("record.step_needed", "is needed, since the file does not state the time step")
        )
    if reason := _out_of_bounds(given):
        return reason
    if stated and not math.isclose(stated, given, rel_tol=1e-4):
        return Message(
            "record.step_differs",
            "is {given} s, but the file's time step is {stated} s",
            given=f"{given:g}",
            stated=f"{stated:g}",
        )
    return None


def _out_of_bounds(dt_s: float) -> Message | None:
    try:
        reading_options(Number)["dt_s"].deserialize(dt_s)
    except ma.ValidationError as error:
        return sentences(map(verbatim, error.messages))
    return None

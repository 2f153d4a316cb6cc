"""The reference frames, and the records that shake them."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from calc.dynamics.laws import Bilinear, Brb
from calc.dynamics.models import LEGS, Beam, Column, Frame, FrameBrace, FrameStorey, Joint, Rayleigh
from calc.motion import Motion
from tests.support.needs import shared_file

REFERENCE, BRACED_REFERENCE = (
    json.loads((Path(__file__).parents[1] / "reference" / name).read_text(encoding="utf-8"))
    for name in ("frame.json", "braced-frame.json")
)


@cache
def record(name):
    """One of the two-column records in cm/s²."""
    lines = shared_file("records", name).read_text(encoding="utf-8-sig").replace(",", " ").splitlines()
    times, samples = np.loadtxt([line for line in lines if line.strip() and not line.startswith("t")]).T
    return Motion(samples / 100, round(times[1] - times[0], 6))


def noise(seed, pga_m_per_s2, seconds=10.0):
    """A seeded motion with most of its energy below a few hertz."""
    samples = np.convolve(np.random.default_rng(seed).normal(size=round(seconds / 0.02)), np.hanning(9), "same")
    return Motion(samples * pga_m_per_s2 / np.abs(samples).max(), 0.02)


def plain_frame(storeys=1, bays=1, *, mass_t=100.0, strength_mpa=300.0, beam_mm4=1e9, braces=(), **changes):
    storey = FrameStorey(
        height_mm=4000,
        mass_t=mass_t,
        column=Column(area_mm2=4e4, second_moment_mm4=2e9, plastic_modulus_mm3=8e6, yield_strength_mpa=strength_mpa),
        beam=Beam(second_moment_mm4=beam_mm4, plastic_modulus_mm3=4e6, yield_strength_mpa=strength_mpa),
        beam_joint=None,
        braces=braces,
    )
    fields = {"base": "fixed", "column_head_joint": None, "damping_ratio": 0.02, "hardening_ratio": 0.01}
    fields |= {"elastic_modulus_mpa": 205000, "p_delta": False}
    return Frame(bays_mm=[6000] * bays, storeys=[storey] * storeys, **fields | changes)


def random_frame(seed):
    """Any mix of bases, joints, brackets and braces, with uneven storeys."""
    rng = np.random.default_rng(seed)

    def around(value, factor=2.0):
        return value * factor ** rng.uniform(-1, 1)

    def section():
        return {"second_moment_mm4": around(1.5e9, 3), "plastic_modulus_mm3": around(5e6), "yield_strength_mpa": 300}

    def joint(**bracket):
        return Joint(
            type=rng.choice(["slip", "wedge"]),
            stiffness_knm_per_rad=around(5e5, 10),
            strength_knm=rng.uniform(100, 750),
            outer_row_mm=500,
            bolt_length_mm=400,
            **bracket,
        )

    def brace():
        law = Bilinear(
            stiffness_kn_per_mm=around(80, 5),
            yield_force_kn=around(500, 5),
            hardening_ratio=rng.choice([0, 0.01, 0.5]),
            damping_kn_s_per_mm=rng.choice([0, around(1, 5)]),
        )
        return FrameBrace(bay=int(rng.integers(len(bays))) + 1, direction=rng.choice(["up_right", "up_left"]), law=law)

    def storey():
        bracket = {"bracket_length_mm": rng.uniform(100, min(bays) / 4), "bracket_second_moment_mm4": around(2e9)}
        return FrameStorey(
            height_mm=around(4000, 1.3),
            mass_t=around(30 * len(bays)),
            column=Column(area_mm2=around(3e4), **section()),
            beam=Beam(**section()),
            beam_joint=joint(**bracket) if rng.random() < 0.5 else None,
            braces=[brace() for _ in range(rng.integers(3) if braced else 0)],
        )

    bays, braced = [around(6500, 1.5) for _ in range(rng.integers(1, 5))], rng.random() < 0.3
    return Frame(
        bays_mm=bays,
        storeys=[storey() for _ in range(rng.integers(1, 11))],
        base=["fixed", "pinned", joint(), joint()][rng.integers(4)],
        column_head_joint=joint() if len(bays) > 1 and rng.random() < 0.5 else None,
        damping_ratio=rng.choice([0, 0.005, 0.02, 0.2]),
        hardening_ratio=rng.choice([0.001, 0.01, 0.2]),
        elastic_modulus_mpa=205000,
        p_delta=rng.random() < 0.5,
    )


def random_braced_frame(seed):
    """A random frame of up to five storeys, with any mix of sections, pins, brace layouts, laws and damping."""
    frame, rng = random_frame(seed), np.random.default_rng([seed, 1])
    bays, storeys = len(frame.bays_mm), frame.storeys[:5]

    def column(usual):
        varied = replace(usual, second_moment_mm4=usual.second_moment_mm4 * rng.uniform(0.3, 2))
        return replace(varied, hinge_moment_knm=rng.choice([None, rng.uniform(200, 750)]))

    def beam(usual):
        ends = rng.choice(["rigid", "pinned", "pinned_left", "pinned_right"])
        return replace(usual, plastic_modulus_mm3=rng.uniform(3e5, 5e6), ends=ends)

    def brace():
        spring = {"stiffness_kn_per_mm": rng.uniform(30, 400), "yield_force_kn": rng.uniform(100, 1500)}
        spring["damping_kn_s_per_mm"] = rng.choice([0, 0, rng.uniform(0.1, 3)])
        hardening = Brb(
            **spring,
            core_length_mm=rng.uniform(300, 3500),
            tension_overstrength=rng.choice([1, 1.5, 2.5]),
            compression_factor=rng.choice([1, 1.15, 1.5]),
            reference_strain=rng.uniform(0.005, 0.05),
            isotropic_share=rng.choice([0, 0.5, 1]),
        )
        return FrameBrace(
            law=hardening if rng.random() < 0.7 else Bilinear(**spring, hardening_ratio=rng.choice([0, 0.01])),
            bay=int(rng.integers(bays)) + 1,
            direction=rng.choice(list(LEGS)),
            support_stiffness_kn_per_mm=rng.choice([np.inf, 500], p=[0.9, 0.1]),
            traced=rng.random() < 0.3,
        )

    def storey(usual):
        columns, beams = [column(usual.column) for _ in range(bays + 1)], [beam(usual.beam) for _ in range(bays)]
        return replace(usual, column=columns, beam=beams, braces=[brace() for _ in range(rng.integers(1, 3))])

    targets = [{"modes": rng.integers(len(storeys), size=2) + 1}, {"periods_s": rng.uniform(0.05, 2, 2).tolist()}]
    rayleigh = Rayleigh(**rng.choice(targets), include_braces=rng.random() < 0.7) if rng.random() < 0.7 else None
    storeys = [storey(usual) for usual in storeys]
    if frame.column_head_joint:  # it cannot stand under two pins
        storeys[-1] = replace(storeys[-1], beam=[replace(each, ends="rigid") for each in storeys[-1].beam])
    return replace(frame, storeys=storeys, rayleigh=rayleigh)

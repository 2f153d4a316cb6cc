"""Runs the ground motions of an analysis, as requested and again to confirm a pass."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, cast

from calc.dynamics.models import Clock
from calc.spectrum import spectrum
from rules.building import KIND, further_runs
from rules.building.checks import SETTLING_PERIODS
from rules.building.frame_checks import FrameRun
from rules.building.further_runs import Repeats, Trial
from rules.building.placements import case_of, governing_of_placed, observe
from rules.building.result_types import Run
from rules.building.runs import breakdown, describe_run, governing_of_building, largest_drifts, settled
from rules.engine.cases import Case, Governing
from rules.registry import in_use
from rules.waivers import Waivers
from services.files.histories import history_name
from services.job_types.analysis.histories import packed
from services.job_types.analysis.motions import Records, ground_motion, records_of
from services.job_types.analysis.plan import Plan
from services.job_types.parallel import in_parallel
from services.job_types.workspace import Progress, Workspace

_LONGEST_SETTLING = 4  # times the request's free vibration, where P-delta lengthens the period
_KEPT_FOR_MORE_HALVINGS = 0.05  # of the progress


class Outcome(NamedTuple):
    described: Run
    placed: list[Case]  # one for each placed element
    frame: FrameRun | None


@dataclass
class Runner:
    """Progress counts the further runs from the start, so it never falls and never waits at its end."""

    planned: Plan
    workspace: Workspace
    waivers: Waivers
    done: float = 0.0

    @property
    def everything(self) -> range:
        return range(len(self.planned.request["motions"]))

    @cached_property
    def _records(self) -> Records:
        return records_of(self.workspace)

    def requested(self) -> list[Outcome]:
        passes_cost = 3 if self.planned.model["p_delta"] else 4
        return self._run(self.planned, self.everything, 1 / passes_cost, is_requested=True)

    def confirm(self, runs: Sequence[Repeats]) -> None:
        """Adds the further runs to each of `runs`."""
        from calc.dynamics.structure import Unstable  # SciPy is slow to import

        planned, clock = self.planned, self.planned.clock
        finer = further_runs.needing_finer_steps(runs, planned.has_slack)
        if not planned.model["p_delta"]:
            try:
                trials = self._repeat(self._with_p_delta(), self.everything, len(runs) / (len(runs) + 2 * len(finer)))
            except Unstable:
                trials = [further_runs.unstable(clock.time_step_s)] * len(runs)
            for run, trial in zip(runs, trials, strict=True):
                run.with_p_delta = trial

        def at_finer_step(indices: Sequence[int], divisor: int) -> list[Trial]:
            variant = replace(planned, clock=Clock(clock.time_step_s / divisor, clock.free_vibration_s))
            return self._repeat(variant, indices, 1 if divisor == 2 else 0.5)

        further_runs.halve(runs, finer, at_finer_step)

    def trials(self, variant: Plan, runs: Sequence[Outcome]) -> list[Trial]:
        """Whether a run has settled is judged by the period as requested, so the same rules apply to every trial."""
        model, described = variant.model, [run.described for run in runs]
        limits, period_s = variant.request.get("limits", {}), self.planned.first_period_s
        of_building = governing_of_building(model, limits, variant.clock, period_s, described, self.waivers)
        waived = self.waivers.of_mark(in_use(KIND), model.get("mark"))
        of_members = governing_of_placed(variant.members, variant.placed, [run.placed for run in runs], self.waivers)
        return [
            Trial(
                variant.clock.time_step_s,
                model["p_delta"],
                Governing.of([building, *([frame.governing(waived)] if frame else []), *members]),
                *largest_drifts(model, run),
                collapsed=run["collapsed"],
                converged=run["converged"],
            )
            for (run, _, frame), building, members in zip(runs, of_building, of_members, strict=True)
        ]

    def _with_p_delta(self) -> Plan:
        variant, free_s = self.planned.with_p_delta(), self.planned.clock.free_vibration_s
        free_s = min(max(free_s, SETTLING_PERIODS * variant.first_period_s), _LONGEST_SETTLING * free_s)
        return replace(variant, clock=Clock(variant.clock.time_step_s, free_s))

    def _repeat(self, variant: Plan, indices: Sequence[int], share: float) -> list[Trial]:
        return self.trials(variant, self._run(variant, indices, share, is_requested=False))

    def _run(self, variant: Plan, indices: Sequence[int], share: float, *, is_requested: bool) -> list[Outcome]:
        """`share` is the part of the remaining work that these runs are expected to be."""
        from calc.dynamics.run import shake  # Numba is slow to import

        structure, workspace, records = variant.structure, self.workspace, self._records
        has_settled = settled(variant.clock, self.planned.first_period_s)
        keeps = is_requested and variant.keep_histories != "none"

        def run(part: int, progress: Progress) -> Outcome:
            index = indices[part]
            motion, shaking = ground_motion(index, variant.request["motions"][index], workspace, records)
            response = shake(structure, motion, variant.clock, progress, runs=len(indices), histories=keeps)
            if keeps:
                workspace.files.write(history_name(index), packed(response.histories, variant))
            if is_requested:
                [acceleration] = spectrum(motion, [variant.first_period_s]).tolist()
                shaking["ground"]["spectral_acceleration_m_per_s2"] = acceleration
            frame = variant.frame_members
            forces = frame.forces(response) if frame else {}
            described = cast(Run, {**shaking, **describe_run(response), **forces})  # `confirm` adds the rest
            placed = [
                case_of(
                    element.place_in(index),
                    observe(element, variant.members, response, structure.heights_mm[element.storey], has_settled),
                    breakdown(index, described),
                )
                for element in variant.placed
            ]
            judged = frame.judge(index, response, breakdown(index, described)) if frame else None
            return Outcome(described, placed, judged)

        start = self.done
        self.done += (1 - start) * share * (1 - _KEPT_FOR_MORE_HALVINGS)
        return in_parallel(
            run, len(indices), lambda fraction: workspace.progress(start + (self.done - start) * fraction)
        )

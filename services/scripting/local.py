"""Runs a job in this process. Nothing outlasts the command."""

from typing import Any, cast

from rules.engine.messages import Message
from rules.engine.result_types import Result
from services.files.record_summary import Record, RecordSummary, peaks_of
from services.files.uploads import Uploads
from services.foundations.errors import NotFound
from services.foundations.settings import Settings
from services.job_types.base import JobType
from services.job_types.check.model_check import with_members
from services.job_types.conditions import Finished
from services.job_types.workspace import Progress, Workspace


class Local:
    def __init__(self, settings: Settings) -> None:
        self._records: dict[str, Record] = {}
        self._settings = settings

    def upload(self, content: bytes, name: str, declared_pgv_cm_per_s: float | None = None, **options: Any) -> str:
        from services.files.records import read_record

        options.pop("project", None)
        reading, record_id = read_record(content, self._settings, **options), f"local-{len(self._records) + 1}"
        summary = cast(RecordSummary, {**peaks_of(reading, declared_pgv_cm_per_s), "name": name})
        self._records[record_id] = Record(summary, lambda: reading.motion)
        return record_id

    def run(self, job_type: JobType, body: Any, progress: Progress, uploads: Uploads | None = None) -> Result:
        workspace = Workspace(self._settings, self.record, progress)
        if uploads:
            body = job_type.request_of(body, uploads, self._settings)
            for role, upload in uploads.items():
                workspace.files[role] = upload.content
        job_type.validate(body, workspace)
        result = job_type.compute(body, workspace)
        file = workspace.files.__getitem__
        self._last = job_type.name, with_members(body, file), result, file
        return result

    def finished(self) -> Finished:
        """The job that was last run, for a comparison."""
        return Finished(*self._last[:3], self.record)

    def sheet(self, language: str, mark: str | None) -> bytes:
        """Render the sheet of the job that was last run."""
        from services.outputs.reports.sheet import render_sheet
        from services.outputs.reports.subject import Subject

        return render_sheet(Subject(*self._last, self.record), language, mark).encode()

    def export(self, format: str) -> bytes:
        from services.outputs.exports import export
        from services.outputs.reports.subject import Subject

        return export(Subject(*self._last, self.record), format, self._settings)

    def record(self, record_id: str) -> Record:
        if record_id not in self._records:
            raise NotFound(Message("no_such_record", "There is no such record."))
        return self._records[record_id]

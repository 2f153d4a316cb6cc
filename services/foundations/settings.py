"""Settings. Each comes from the environment variable KENTEI_<NAME>."""

import math
import os
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from rules.engine.messages import Message
from services.foundations.errors import Misconfigured

MB = 2**20
LARGEST_RESULT_MB = 900  # one value holds 10⁹ bytes in SQLite, and 1 GB in PostgreSQL


@dataclass(frozen=True)
class Settings:
    data_dir: Path = Path("kentei-data")
    database_url: str = ""  # SQLite in the data folder if empty
    broker_url: str = ""  # the memory transport if empty
    signing_key_file: str = ""  # in the data folder if empty
    heartbeat_file: str = ""  # a worker touches it at each sweep, for a health check
    api_key: str = field(default="", repr=False)  # what the command line sends to a server
    lease_s: float = 30.0
    stop_grace_s: float = 3.0
    max_attempts: int = 5
    max_request_mb: int = 64
    max_model_mb: int = 256
    max_model_s: float = 600.0
    max_model_memory_mb: int = 4096
    max_workbook_mb: int = 256
    max_result_mb: int = LARGEST_RESULT_MB
    max_json_depth: int = 32
    max_json_values: int = 6_000_000
    max_members: int = 50_000
    max_samples: int = 2_000_000
    max_steps: int = 2_000_000
    max_candidates: int = 1_000_000
    max_motions: int = 200
    max_job_s: float = 3600.0
    max_replay_s: float = 120.0
    max_waiting_jobs: int = 1000
    max_import_mb: int = 256
    max_import_unpacked_mb: int = 2048
    max_import_cases: int = 200
    max_import_elements: int = 20_000
    max_import_samples: int = 150_000_000

    @classmethod
    def from_environment(cls, **overrides: Any) -> "Settings":
        values = {name: value for name, value in overrides.items() if value is not None}
        for setting in fields(cls):
            variable = f"KENTEI_{setting.name.upper()}"
            if setting.name not in values and (text := os.environ.get(variable, "").strip()):
                values[setting.name] = _convert(variable, text, setting.type)
        if overrides.get("data_dir") and values.get("database_url"):
            raise Misconfigured(
                Message("two_stores", "--data-dir and KENTEI_DATABASE_URL are both given. Use only one.")
            )
        if values.get("max_result_mb", 0) > LARGEST_RESULT_MB:
            raise Misconfigured(
                Message(
                    "result_limit_too_high",
                    "KENTEI_MAX_RESULT_MB must be at most {most}, because a database cannot store a larger result.",
                    most=LARGEST_RESULT_MB,
                )
            )
        return cls(**values)

    def describe(self, limit: str) -> str:
        """Describes a limit as a refusal names it."""
        return f"{getattr(self, limit):,} (KENTEI_{limit.upper()})"

    @property
    def sqlite_file(self) -> Path:
        return self.data_dir / "kentei.sqlite"


def _convert(variable: str, text: str, convert: Any) -> Any:
    if convert not in (int, float):
        return convert(text)
    try:
        if 0 < (number := convert(text)) < math.inf:
            return number
    except ValueError:
        pass
    if convert is int:
        message = Message("setting_not_whole_number", "{variable} must be a positive whole number, not {value}.")
    else:
        message = Message("setting_not_number", "{variable} must be a positive number, not {value}.")
    raise Misconfigured(message.filled(variable=variable, value=repr(text)))

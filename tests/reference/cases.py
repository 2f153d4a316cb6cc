"""The reference cases of members: inputs, and expected values with their origin."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

Json = dict[str, Any]


@cache
def member_cases() -> list[Json]:
    """Shared between callers: copy a case before changing it."""
    files = [json.loads(path.read_text(encoding="utf-8")) for path in sorted(Path(__file__).parent.glob("*.json"))]
    return [case for file in files for case in file.get("cases", ()) if "member" in case]


def cases_of(kind: str) -> list[Json]:
    return [case for case in member_cases() if case["member"]["kind"] == kind]


def member_named(kind: str, name: str) -> Json:
    member: Json = {case["name"]: case["member"] for case in cases_of(kind)}[name]
    return member


def check_of(result: Mapping[str, Any], rule: str) -> Json:
    check: Json = {check["rule"]: check for check in result["checks"]}[rule]
    return check


def computed(result: Mapping[str, Any], expectation: Json) -> Any:
    """The value in a member's result that an expectation is about."""
    if "quantity" in expectation:
        return result["quantities"][expectation["quantity"]]
    return check_of(result, expectation["rule"])[expectation["field"]]


def warning_ids(result: Json) -> list[str]:
    """Sorted, and without the notices about tested ranges, as the cases list them."""
    return sorted(w["id"] for w in result["warnings"] if not w["id"].endswith(".outside_tested_range"))

"""The parts of a schedule that were left out, in words."""

from api_spec.schedules import LeftOut, ScheduleFindings


def left_out_line(part: LeftOut) -> str:
    sheet = f"sheet '{part['sheet']}'" if "sheet" in part else ""
    place = ", ".join(
        filter(None, [sheet, *(f"{name} {part.get(name)}" for name in ("row", "column") if name in part)])
    )
    text = f" ({part['text']})" if "text" in part else ""
    return f"{place[:1].upper()}{place[1:]}{text}: {part['message']}"


def left_out_facts(schedule: ScheduleFindings | None) -> dict[str, object]:
    """Give the items for the summary of an export."""
    if schedule is None:
        return {}
    return {
        **{check["rule"]: f"{check['verdict']}: {check['reason']}" for check in schedule["checks"]},
        "left_out": schedule["left_out_count"],
        **{f"left_out.{number}": left_out_line(part) for number, part in enumerate(schedule["left_out"], 1)},
    }

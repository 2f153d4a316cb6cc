"""The commands of an auditor."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from rules.engine.json_types import Json
from services.cli import options
from services.cli.exits import Exit
from services.cli.options import EXISTING_FILE
from services.foundations.settings import Settings

_DECIDED = {"approve": "Approved", "reject": "REJECTED"}


@click.group()
def audit() -> None:
    """Verify the audit trail, or the signed evidence of a job."""


@audit.command()
@click.argument("file", type=EXISTING_FILE, required=False)
@options.data_dir
@click.option("--project", help="Verify this project only.")
@click.option("--receipt", type=EXISTING_FILE, help="Also check this saved receipt, or the one in a job's JSON.")
@click.option(
    "--public-key", "key_files", type=EXISTING_FILE, multiple=True, help="Trust only this public key. May be repeated."
)
@click.option("--require-approval", is_flag=True, help="Exit with 1 unless the latest review in FILE is an approval.")
@options.as_json
def verify(
    file: Path | None,
    data_dir: Path | None,
    project: str | None,
    receipt: Path | None,
    key_files: tuple[Path, ...],
    require_approval: bool,
    as_json: bool,
) -> None:
    """Check that no stored event, input or result has been changed.

    Without FILE, the database is verified. FILE is the evidence of a job, or a calculation sheet that contains it.
    The exit status is 1 if something was changed.
    """
    from services.outputs.terminal.console import plain, print_json
    from services.use_cases.audit.contents import Broken
    from services.use_cases.audit.offline import KeptReceipt, read_public_key, verify_evidence
    from services.use_cases.audit.offline_sheet import is_sheet, verify_sheet
    from services.use_cases.audit.signing import Signer, key_file

    if file and (data_dir or project):
        raise click.UsageError("FILE is verified without a database, so leave out --data-dir and --project.")
    if require_approval and not file:
        raise click.UsageError("--require-approval needs the evidence of a job as FILE.")
    if key_files and not (file or receipt):
        raise click.UsageError("--public-key checks a signature, so it needs FILE or --receipt.")
    pinned = [read_public_key(path.read_bytes()) for path in key_files]
    kept = KeptReceipt.read(receipt.read_bytes()) if receipt else None
    if kept and project and kept.receipt.project not in (None, project):
        raise click.UsageError("The receipt does not belong to the project given with --project.")

    more: Json = {}
    if file:
        content = file.read_bytes()
        subject, check = ("sheet", verify_sheet) if is_sheet(file, content) else ("evidence", verify_evidence)
        finding = check(content, pinned, kept.receipt if kept else None)
        outcome, own_keys = finding.verification, [finding.key] if finding.key else []
        if finding.key:
            more = {"job": finding.job, "key_id": finding.key.id, "pinned": bool(pinned)}
        if finding.shown is not None:
            more["sheet"] = {"compared": finding.shown}
    else:
        from services.foundations.store.schema import open_database
        from services.use_cases.audit.verify import verify

        subject, settings = "trail", Settings.from_environment(data_dir=data_dir)
        outcome = verify(open_database(settings, create=False), project, kept.receipt if kept else None)
        if project is not None and not outcome.events:  # a mistyped name must not pass for a sound trail
            click.echo(plain(f"Warning: the project {project} has no events. Check its name."), err=True)
        has_key = kept and not pinned and key_file(settings).exists()
        own_keys = [Signer(key_file(settings)).public] if has_key else []
    if kept:
        try:
            more["receipt_signature_checked"] = kept.signed_by(pinned or own_keys, pinned=bool(pinned))
        except Broken as error:
            outcome = replace(outcome, broken=outcome.broken or error.found)

    answer = outcome.as_json() | ({} if outcome.broken else more)
    if require_approval:
        review = answer.get("job", {}).get("review")
        answer["approved"] = bool(review) and review["decision"] == "approve"
    if as_json:
        print_json(answer)
    else:
        click.echo("\n".join(map(plain, _in_words(subject, answer))))
    sys.exit(Exit.FAIL if outcome.broken or answer.get("approved") is False else Exit.PASS)


def _in_words(subject: str, answer: Json) -> list[str]:
    if broken := answer.get("broken"):
        place = {"project": broken["project"], "event": broken["sequence"], "job": broken["job"]}
        where = ", ".join(f"{name} {value}" for name, value in place.items() if value is not None)
        return [f"The {subject} is BROKEN{where and ' at ' + where}: {broken['reason']}."]
    lines = [f"The {subject} is valid: {answer['events']:,} events."]
    if sheet := answer.get("sheet"):
        lines.append(f"It has not changed. Verdicts and ratios compared with the result: {sheet['compared']:,}.")
    if job := answer.get("job"):
        result = f"verdict {job['verdict']}, {job['waived']} waived" if job["verdict"] else "no result"
        lines.append(f"Job {job['id']} of project {job['project']}: {result}, reviews: {job['reviews']}.")
        lines.append(f"Submitted by {job['submitted_by']} at {job['submitted_at']}.")
        lines += [f"Label: {name}={value}" for name, value in job["labels"].items()]
        decisions = [f"{_DECIDED[each['decision']]} by {each['by']} at {each['at']}." for each in job["decisions"]]
        lines += decisions or ["Nobody has reviewed it."]
        lines.append(f"Signed by the key {answer['key_id']}{' from --public-key' if answer['pinned'] else ''}.")
        if not answer["pinned"]:
            lines.append("Anyone could have signed this file. To check who did, give the server's key as --public-key.")
    if (checked := answer.get("receipt_signature_checked")) is not None:
        signature = "is valid" if checked else "was not checked: give its key as --public-key"
        lines.append(f"The trail contains the receipt's event. The receipt's signature {signature}.")
    if answer.get("approved") is False:
        lines.append("The job is NOT APPROVED, and --require-approval was given.")
    return lines


COMMANDS = [audit]

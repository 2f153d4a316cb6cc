"""Exit statuses, and the one place where exceptions become them."""

import errno
import os
import sys
import traceback
from enum import IntEnum
from typing import Any

import click

from services.foundations import errors


class Exit(IntEnum):
    PASS = 0
    FAIL = 1
    BAD_INPUT = 2
    INCOMPLETE = 3
    NO_ANSWER = 4


class Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except BrokenPipeError:
            # The reader left early, as `head` does. Click's status for that is 1, which would read as a verdict.
            _discard_output()
            ctx.exit(Exit.NO_ANSWER)
        except KeyboardInterrupt:
            ctx.exit(Exit.NO_ANSWER)
        except Exception as error:
            ctx.exit(_report(error))


def _discard_output() -> None:
    """Python would try to write the rest as it exits, and fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _report(error: Exception) -> Exit:
    from rules.engine.faults import InvalidInput
    from rules.packs import BadPack
    from services.outputs.terminal.console import plain

    match error:
        case InvalidInput(faults=faults):
            lines = [f"  {path or 'the file'}: {message}" for path, message in faults]
            click.echo("\n".join(["The input is not valid:", *map(plain, lines)]), err=True)
            return Exit.BAD_INPUT
        case errors.Refusal() | BadPack():
            cause = getattr(error.__cause__, "orig", None)
            click.echo(plain(f"Error: {error}" + (f" ({cause})" if cause else "")), err=True)
            return Exit.NO_ANSWER if isinstance(error, errors.Unavailable | errors.CannotCompute) else Exit.BAD_INPUT
        case OSError(errno=errno.ENOSPC | errno.EDQUOT):
            _discard_output()
            click.echo(f"Error: The output could not be written: {error.strerror}.", err=True)
            return Exit.NO_ANSWER
    # Python's own status for a crash is 1, which would read as a verdict.
    traceback.print_exception(error)
    return Exit.NO_ANSWER

"""The commands that run the service."""

import signal
import sys
from contextlib import nullcontext, suppress
from pathlib import Path

import click

from services.cli import options
from services.foundations.draining import drain_on
from services.foundations.errors import Misconfigured
from services.foundations.logs import start_logging
from services.foundations.settings import Settings


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535), help="The port to listen on.")
@options.data_dir
@click.option("--no-worker", is_flag=True, help="Run no jobs in this process. Start `kentei worker` for them.")
@click.option("--demo", is_flag=True, help="Submit the bundled examples and print their verdicts.")
def serve(host: str, port: int, data_dir: Path | None, no_worker: bool, demo: bool) -> None:
    """Run the API, the web pages and a built-in worker."""
    from services.cli.demo import start_demo
    from services.server.embedded import address_of, http_server, listen
    from services.worker.embedded import embedded_workers
    from services.worker.service import open_service

    start_logging(quiet=demo)
    settings = Settings.from_environment(data_dir=data_dir)
    listener = listen(host, port, settings)
    service = open_service(settings)
    server, address = http_server(service, listener), address_of(listener)
    for number in (signal.SIGTERM, signal.SIGINT):
        drain_on(number, signal.default_int_handler)
    with suppress(KeyboardInterrupt), nullcontext() if no_worker else embedded_workers(service):
        click.echo(f"kentei is serving at {address} (pages: {address}/, API docs: {address}/docs). Ctrl-C stops it.")
        if demo:
            start_demo(service, address)
        server.run()


@click.command()
@options.data_dir
@click.option("--queue", "queues", multiple=True, help="Serve only this queue: checks or analyses. May be repeated.")
@click.option("--concurrency", type=click.IntRange(1), help="Jobs at once in each queue.  [default: one for each core]")
def worker(data_dir: Path | None, queues: tuple[str, ...], concurrency: int | None) -> None:
    """Run jobs in a separate worker. It needs Redis at KENTEI_BROKER_URL."""
    from rules.engine.messages import Message
    from rules.engine.values import choice_fault
    from services.job_types.queues import SERVED
    from services.worker.run import run_worker
    from services.worker.warm_up import warming_up

    settings = Settings.from_environment(data_dir=data_dir)
    if not settings.broker_url:
        raise Misconfigured(
            Message(
                "worker_needs_broker", "A separate worker needs KENTEI_BROKER_URL, such as redis://127.0.0.1:6379/0."
            )
        )
    for queue in queues:
        if fault := choice_fault(queue, SERVED):
            raise click.BadParameter(fault, param_hint="--queue")
    start_logging()
    served = [queue for name in SERVED if name in queues or not queues for queue in SERVED[name]]
    with nullcontext() if served == SERVED["checks"] else warming_up():  # a check needs no solver
        sys.exit(run_worker(settings, served, concurrency))


@click.command()
@options.data_dir
def migrate(data_dir: Path | None) -> None:
    """Create or upgrade the tables of the database."""
    from services.foundations.store import schema
    from services.foundations.store.database import Database

    schema.migrate(Database(Settings.from_environment(data_dir=data_dir)))
    click.echo("The database is at the current schema.")


COMMANDS = [serve, worker, migrate]

"""A Stack's store, used in this process: fill it through the use cases, then read or damage it in SQL."""

import sqlalchemy as sa

from rules.registry import kinds
from services.foundations.store.tables import metadata
from services.job_types.check import CHECK
from services.use_cases.audit.events import list_events
from services.use_cases.audit.signing import open_signer
from services.use_cases.context import LOCAL, Service
from services.use_cases.jobs.execute import execute
from services.use_cases.jobs.find import get_job
from services.use_cases.jobs.submit import submit


class Store:
    """No worker hears its messages: they gather in `messages`, and `run` does a worker's part."""

    def __init__(self, stack):
        self.stack, self.database, self.messages = stack, stack.database, []
        self.broker_is_up = True
        self.service = Service(stack.settings, stack.database, self._wake)
        open_signer(stack.settings)  # a server makes its key before it takes a job

    def _wake(self, _queue, job_id):
        if self.broker_is_up:
            self.messages.append(job_id)
        return self.broker_is_up

    def submit(self, project="default", mark="B1", members=1, key=None):
        body = {"project": project, "members": [kinds()["timber_brb"].example | {"mark": mark}] * members}
        return submit(self.service, LOCAL, CHECK, body, key)

    def run(self, job):
        execute(self.service, job.id)
        return self.now(job)

    def fill(self, count=3, project="default"):
        """Finished jobs, marked B1, B2 and so on. Each has three events: submitted, started, finished."""
        return [self.run(self.submit(project, f"B{number + 1}")) for number in range(count)]

    def now(self, job):
        return get_job(self.service, LOCAL, job.id)

    def actions(self, job):
        events = list_events(self.service, LOCAL, 1000, job=job.id).items
        return [event["action"].removeprefix("job.") for event in events]

    def sql(self, statement, **parameters):
        with self.database.write() as connection:
            outcome = connection.execute(sa.text(statement), parameters)
            return outcome.all() if outcome.returns_rows else outcome.rowcount

    def snapshot(self):
        with self.database.read() as connection:
            return {table: connection.execute(table.select()).mappings().all() for table in metadata.sorted_tables}

    def restore(self, rows):
        """Puts a snapshot back, once the triggers are dropped."""
        with self.database.write() as connection:
            for table in reversed(rows):
                connection.execute(table.delete())
            for table in filter(rows.get, rows):
                connection.execute(table.insert(), rows[table])

    def drop_triggers(self):
        """As the database's owner could."""
        if self.database.is_sqlite:
            for (name,) in self.sql("SELECT name FROM sqlite_master WHERE type = 'trigger'"):
                self.sql(f"DROP TRIGGER {name}")
        else:
            self.sql("DROP FUNCTION refuse_change CASCADE")

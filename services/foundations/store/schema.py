"""Opens the database, at the schema that this version needs."""

import logging
import sqlite3
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

import migrations
from rules.engine.messages import Message
from services.foundations.errors import Misconfigured, Unavailable
from services.foundations.settings import Settings
from services.foundations.store.database import Database

log = logging.getLogger(__name__)
NOT_CURRENT = Message("schema_not_current", "The database's schema is missing or out of date. Run `kentei migrate`.")
_FOLDER = str(Path(migrations.__file__).parent)


def open_database(settings: Settings, *, create: bool = True) -> Database:
    """SQLite is created and migrated on the way. PostgreSQL is shared, so only `kentei migrate` changes it."""
    database = Database(settings)
    if database.is_sqlite and create:
        migrate(database)
    elif database.is_sqlite and not _file(database).is_file():
        raise Misconfigured(Message("no_database", "There is no database at {path}.", path=str(_file(database))))
    elif not is_current(database):
        raise Misconfigured(NOT_CURRENT)
    return database


def migrate(database: Database) -> None:
    if database.is_sqlite:
        try:
            _file(database).parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Misconfigured(
                Message(
                    "cannot_make_data_folder",
                    "Cannot make the data folder {path}: {cause}. Choose another with --data-dir.",
                    path=str(error.filename),
                    cause=str(error.strerror),
                )
            ) from None
    if is_current(database):
        return
    config = Config()
    config.set_main_option("script_location", _FOLDER.replace("%", "%%"))
    with database.write() as connection:
        if not database.is_sqlite:
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(0x6B656E746569)))
        config.attributes["connection"] = connection
        is_new = MigrationContext.configure(connection).get_current_revision() is None
        command.upgrade(config, "head")
    if is_new:  # a mistyped folder must not pass for the store that was meant
        log.warning("Created a new, empty database at %s. This is normal on first use.", database.engine.url.database)


def is_current(database: Database) -> bool:
    scripts = ScriptDirectory(_FOLDER)
    try:
        with database.read() as connection:
            _require_utf8(connection)
            revision = MigrationContext.configure(connection).get_current_revision()
    except sa.exc.DatabaseError as error:
        raise Misconfigured(
            Message("database_unreadable", "The database cannot be read: {cause}.", cause=str(error.orig))
        ) from None
    except Unavailable as error:
        if _is_read_only(error.__cause__):  # waiting would not help
            raise Misconfigured(
                Message(
                    "database_read_only",
                    "The database is read-only, but SQLite needs write access even for reading. Use a writable copy.",
                )
            ) from None
        if "unsupported startup parameter" in str(error.__cause__):
            raise Misconfigured(
                Message(
                    "pooler_refuses_options",
                    "PgBouncer refuses the options of the database connection. "
                    "Add `options` to `ignore_startup_parameters` in pgbouncer.ini, or connect to PostgreSQL directly.",
                )
            ) from None
        raise
    if revision and revision not in {script.revision for script in scripts.walk_revisions()}:
        raise Misconfigured(
            Message(
                "database_too_new", "The database was written by a newer version of kentei. Upgrade this installation."
            )
        )
    return revision == scripts.get_current_head()


def _is_read_only(error: BaseException | None) -> bool:
    extended_code = getattr(getattr(error, "orig", None), "sqlite_errorcode", 0)
    return extended_code & 0xFF == sqlite3.SQLITE_READONLY


def _require_utf8(connection: sa.Connection) -> None:
    """Another encoding can give back other characters than those that were hashed."""
    if connection.dialect.name != "postgresql":
        return
    if (encoding := connection.scalar(sa.text("SHOW server_encoding"))) != "UTF8":
        raise Misconfigured(
            Message(
                "database_not_utf8",
                "The database's encoding is {encoding}, and kentei needs UTF8. "
                "Make one with `createdb --encoding=UTF8 --locale=C --template=template0`.",
                encoding=encoding,
            )
        )


def _file(database: Database) -> Path:
    return Path(database.engine.url.database or "")

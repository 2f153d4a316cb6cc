"""Runs the short statements that every job needs, about twenty in all.

SQLAlchemy's own execution costs five times as much as such a statement does in the driver. So SQLAlchemy only compiles
it, once. Its values are therefore not converted, and must be text, numbers or None.
"""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy.sql.compiler import SQLCompiler


class Prepared:
    def __init__(self, statement: sa.ClauseElement) -> None:
        self._statement = statement
        self._compiled: dict[tuple[str, ...], tuple[SQLCompiler, dict[str, Any]]] = {}

    def rows(self, connection: sa.Connection, **values: Any) -> list[tuple[Any, ...]]:
        return self._run(connection, values)[0]

    def change(self, connection: sa.Connection, **values: Any) -> int:
        """Returns the number of rows that changed. An insert or an update sets the columns that `values` names."""
        return self._run(connection, values)[1]

    def _run(self, connection: sa.Connection, values: Mapping[str, Any]) -> tuple[list[tuple[Any, ...]], int]:
        dialect = connection.dialect
        compiled, constants = self._compile(dialect, *values)
        named = {**constants, **values}
        parameters = [named[name] for name in compiled.positiontup or ()] if compiled.positional else named
        if not connection.in_transaction():
            connection.begin()  # otherwise SQLAlchemy would see nothing to commit
        driver: Any = connection.connection.driver_connection
        try:
            cursor = driver.execute(compiled.string, parameters)
            return cursor.fetchall() if isinstance(self._statement, sa.Select) else [], cursor.rowcount
        except dialect.loaded_dbapi.Error as error:
            if dialect.is_disconnect(error, driver, None):
                connection.invalidate(error)
            raise sa.exc.DBAPIError.instance(compiled.string, None, error, dialect.loaded_dbapi.Error) from error

    def _compile(self, dialect: sa.Dialect, *names: str) -> tuple[SQLCompiler, dict[str, Any]]:
        if (key := (dialect.name, *names)) not in self._compiled:
            compiled = dialect.statement_compiler(dialect, self._statement, column_keys=names)
            self._compiled[key] = compiled, dict(compiled.params or {})
        return self._compiled[key]

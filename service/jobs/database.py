"""The connection to SQLite or PostgreSQL, shared by our tables and those of DBOS."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import sqlalchemy as sa
from dbos import DBOS
from dbos import error as dbos_error

from cointegrate.service.jobs import postgres
from cointegrate.service.jobs.migrations import UnusableStore, migrate
from cointegrate.service.jobs.sqlite import SqliteFile
from cointegrate.service.logs import log
from cointegrate.service.problems import Refusal
from cointegrate.service.settings import Settings

CONNECTIONS = 8
_OUTAGE = "The job store is unreachable or its disk is full. Accepted jobs are kept; try again shortly."
_OUTAGES = (sa.exc.DBAPIError, sa.exc.TimeoutError, OSError, dbos_error.DBOSException)


class StoreUnavailable(Refusal):
    def __init__(self, detail: str = _OUTAGE) -> None:
        super().__init__(503, "job_store_unavailable", detail, headers={"Retry-After": "5"})


def execute(connection: sa.Connection, statement: str, **values: object) -> sa.CursorResult[Any]:
    return connection.execute(sa.text(statement), values)


class Database:
    """Connects and migrates on first use, so that the service starts while its database is down.

    Only an accepted job must outlive a power cut, since lost chunks are run again. So workers skip
    SQLite's wait for the disk with `flush_commits=False`.
    """

    def __init__(self, settings: Settings, *, flush_commits: bool = True) -> None:
        self._migrated = False
        self._migrating = threading.Lock()
        seconds = settings.store_timeout_seconds
        pooling = {"pool_size": CONNECTIONS, "pool_timeout": 5, "hide_parameters": True}
        self._file = None
        if settings.database_url:
            url = postgres.parse_url(settings.database_url.get_secret_value())
            self.engine = postgres.create_engine(url, seconds, **pooling)
        else:
            folder = settings.data_dir.absolute()
            self._file = SqliteFile(folder, seconds, flush_commits=flush_commits, **pooling)
            self.engine = self._file.engine

    @contextmanager
    def available(self) -> Iterator[None]:
        """Turn an outage inside the block, or a store that its operator must mend, into StoreUnavailable."""
        try:
            if not self._migrated:
                self._migrate()
            yield
        except (sa.exc.DataError, sa.exc.IntegrityError):
            raise  # a fault of ours, which waiting will not cure
        except (*_OUTAGES, UnusableStore) as error:
            cause, detail = str(getattr(error, "orig", error)).partition("\n")[0], _OUTAGE
            if isinstance(error, UnusableStore):
                detail = cause
            elif postgres.lacks_privilege(error):
                cause, detail = f"{cause}. {postgres.NEEDS_PRIVILEGES}", postgres.NEEDS_PRIVILEGES
            elif isinstance(error, sa.exc.ProgrammingError) and self._migrated:
                raise  # likewise
            log("job store unavailable", logging.WARNING, cause=cause)
            raise StoreUnavailable(detail) from error

    @contextmanager
    def erasing(self) -> Iterator[None]:
        """For a block that deletes jobs. PostgreSQL sees to its own files."""
        with self.available(), self._file.erasing() if self._file else nullcontext():
            yield

    @contextmanager
    def transaction(self, bytes_added: int = 0) -> Iterator[sa.Connection]:
        with self.available(), self.engine.begin() as connection:
            if self._file and bytes_added:
                self._file.require_room(bytes_added)
            yield connection

    def query(self, statement: str, **values: object) -> list[sa.Row[Any]]:
        """Run one statement in a transaction of its own."""
        with self.transaction() as connection:
            result = execute(connection, statement, **values)
            return list(result) if result.returns_rows else []

    def _migrate(self) -> None:
        if self._file:
            self._file.prepare()
        self.engine.connect().close()  # in an outage callers fail side by side, not in turn behind the lock
        with self._migrating:
            if self._migrated:
                return
            with self.engine.begin() as connection:
                migrate(connection)
            DBOS.migrate(self.engine.url.render_as_string(hide_password=False))
            self._migrated = True

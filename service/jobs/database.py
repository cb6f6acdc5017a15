"""The connection to SQLite or PostgreSQL, shared by our tables and those of DBOS."""

import logging
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa
from dbos import DBOS
from dbos import error as dbos_error

from cointegrate.service.jobs.migrations import StoreTooNew, migrate
from cointegrate.service.logs import log
from cointegrate.service.problems import Refusal
from cointegrate.service.settings import Settings

CONNECTIONS = 8
_POSTGRES_TIMEOUTS = {"connect_timeout": 3, "tcp_user_timeout": 10_000, "keepalives_idle": 5}


class StoreUnavailable(Refusal):
    def __init__(self) -> None:
        detail = (
            "The job store is unreachable or its disk is full. Accepted jobs are kept; try again shortly."
        )
        super().__init__(503, "job_store_unavailable", detail, headers={"Retry-After": "5"})


def execute(connection: sa.Connection, statement: str, **values: object) -> sa.CursorResult[Any]:
    return connection.execute(sa.text(statement), values)


class Database:
    """Connects and migrates on first use, so that the service starts while its database is down.

    Only an accepted job must outlive a power cut, since lost chunks are run again. So workers skip
    SQLite's wait for the disk with `flush_commits=False`.
    """

    def __init__(self, settings: Settings, *, flush_commits: bool = True) -> None:
        self._folder = settings.data_dir.absolute()
        self._flush_commits = flush_commits
        self._migrated = False
        self._migrating = threading.Lock()
        if settings.database_url:
            url = sa.make_url(settings.database_url.get_secret_value()).set(drivername="postgresql+psycopg")
        else:
            url = sa.URL.create("sqlite", database=str(self._folder / "jobs.sqlite"))
        self._on_sqlite = settings.database_url is None
        self.engine = sa.create_engine(
            url,
            connect_args={"timeout": 10} if self._on_sqlite else _POSTGRES_TIMEOUTS,
            pool_size=CONNECTIONS,
            pool_timeout=5,
            pool_pre_ping=not self._on_sqlite,
            hide_parameters=True,
        )
        sa.event.listen(self.engine, "connect", self._tune_sqlite if self._on_sqlite else self._tune_postgres)

    @contextmanager
    def available(self) -> Iterator[None]:
        """Turn an outage inside the block into StoreUnavailable."""
        try:
            if not self._migrated:
                self._migrate()
            yield
        except (sa.exc.DataError, sa.exc.IntegrityError, sa.exc.ProgrammingError):
            raise  # a fault of ours, which waiting will not cure
        except (
            sa.exc.DBAPIError,
            sa.exc.TimeoutError,
            OSError,
            dbos_error.DBOSException,
            StoreTooNew,
        ) as error:
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            log("job store unavailable", logging.WARNING, cause=cause)
            raise StoreUnavailable from error

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with self.available(), self.engine.begin() as connection:
            yield connection

    def query(self, statement: str, **values: object) -> list[sa.Row[Any]]:
        """Run one statement in a transaction of its own."""
        with self.transaction() as connection:
            result = execute(connection, statement, **values)
            return list(result) if result.returns_rows else []

    def _migrate(self) -> None:
        if self._on_sqlite:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with self.engine.connect() as connection, self._migrating:
            if self._migrated:
                return
            if self._on_sqlite:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            migrate(connection)
            connection.commit()
            DBOS.migrate(self.engine.url.render_as_string(hide_password=False))
            self._migrated = True

    def _tune_sqlite(self, connection: sqlite3.Connection, _record: object) -> None:
        connection.isolation_level = "IMMEDIATE"
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute(f"PRAGMA synchronous = {'FULL' if self._flush_commits else 'NORMAL'}")
        # Chunks are large and short-lived: copy them out of the log seldom, and do not zero them on delete.
        connection.execute("PRAGMA wal_autocheckpoint = 8192")
        connection.execute(f"PRAGMA journal_size_limit = {2**26}")
        connection.execute("PRAGMA secure_delete = FAST")

    def _tune_postgres(self, connection: Any, _record: object) -> None:
        # A host that vanishes inside a transaction must not keep its job's row locked.
        connection.execute("SET idle_in_transaction_session_timeout = '60s'")
        connection.commit()

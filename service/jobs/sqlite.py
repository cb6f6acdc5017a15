"""SQLite: its settings, and erasing deleted jobs from the file even when the disk is full."""

import errno
import logging
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from cointegrate.service.logs import log

# The reserve has room to copy a full log into the file, and then for the log of one step. A page is 4 KiB.
_RESERVE_BYTES, _PAGES_IN_LOG, _PAGES_A_STEP = 2**23, 1024, 256
_INCREMENTAL = 2


class SqliteFile:
    def __init__(self, folder: Path, seconds: float, *, flush_commits: bool, **pooling: Any) -> None:
        self._folder, self._reserve = folder, folder / "jobs.reserve"
        self._flush_commits = flush_commits
        url = sa.URL.create("sqlite", database=str(folder / "jobs.sqlite"))
        self.engine = sa.create_engine(url, connect_args={"timeout": seconds}, **pooling)
        sa.event.listen(self.engine, "connect", self._tune)

    def prepare(self) -> None:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with self.engine.connect() as connection:
            if not connection.exec_driver_sql("PRAGMA page_count").scalar():
                connection.exec_driver_sql(f"PRAGMA auto_vacuum = {_INCREMENTAL}")
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        self._keep_reserve()

    def require_room(self, size: int) -> None:
        """Data that fitted in the log but not in the file as well would block every deletion."""
        if self._free_bytes() < 2 * size:
            raise OSError(errno.ENOSPC, f"no room on the disk for {size:,} bytes and their log")

    @contextmanager
    def erasing(self) -> Iterator[None]:
        """Cut what the block deletes out of the file and its log. Deleting takes room, which the reserve gives."""
        if self._free_bytes() < _RESERVE_BYTES:
            self._reserve.unlink(missing_ok=True)
        yield
        with closing(self.engine.raw_connection()) as pooled:
            assert isinstance(pooled.driver_connection, sqlite3.Connection)
            try:
                _shrink(pooled.driver_connection)
            except sqlite3.OperationalError as error:
                log("deleted jobs not yet erased from the file", logging.WARNING, cause=str(error))
        self._keep_reserve()

    def _free_bytes(self) -> int:
        return shutil.disk_usage(self._folder).free

    def _keep_reserve(self) -> None:
        with suppress(OSError):
            if not self._reserve.exists() and self._free_bytes() > 2 * _RESERVE_BYTES:
                self._reserve.write_bytes(secrets.token_bytes(_RESERVE_BYTES))  # zeros might be compressed

    def _tune(self, connection: sqlite3.Connection, _record: object) -> None:
        connection.isolation_level = "IMMEDIATE"
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute(f"PRAGMA synchronous = {'FULL' if self._flush_commits else 'NORMAL'}")
        connection.execute(f"PRAGMA wal_autocheckpoint = {_PAGES_IN_LOG}")
        connection.execute(f"PRAGMA journal_size_limit = {_RESERVE_BYTES}")
        # Zeroing whole pages would take as much room in the log as they hold. `_shrink` removes those.
        connection.execute("PRAGMA secure_delete = FAST")


def _shrink(connection: sqlite3.Connection) -> None:
    """Move the last pages into the free ones and cut the file short, a few at a time."""
    [(free,)] = connection.execute("PRAGMA freelist_count")
    [(mode,)] = connection.execute("PRAGMA auto_vacuum")
    if mode != _INCREMENTAL:  # a file of the first release is rewritten, once
        connection.executescript(f"PRAGMA auto_vacuum = {_INCREMENTAL}; VACUUM")
    for _ in range(0, free, _PAGES_A_STEP):
        connection.executescript(
            f"PRAGMA incremental_vacuum({_PAGES_A_STEP}); PRAGMA wal_checkpoint(RESTART)"
        )
    [(is_busy, _, _)] = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    if is_busy:
        raise sqlite3.OperationalError("another connection is reading the log")

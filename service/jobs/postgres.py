"""PostgreSQL: its URL, a deadline on every use of a connection, and what a role needs."""

import os
import re
import socket
import threading
import time
from contextlib import suppress
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg.pq import TransactionStatus

NEEDS_PRIVILEGES = (
    "The database role lacks a privilege. Make it the owner, with ALTER DATABASE name OWNER TO role, or grant it "
    "CREATE on both the database and the schema public."
)
_DEFAULTS = {"connect_timeout": "3", "tcp_user_timeout": "10000", "keepalives_idle": "5"}
_NOT_WAITING = (TransactionStatus.IDLE, TransactionStatus.INTRANS)
_SEVERAL_HOSTS = re.compile(r"(.*?://(?:[^/]*@)?)([^/?@]*,[^/?@]*)([/?].*|)")
_HOST_AND_PORT = re.compile(r"\[?(.*?)\]?(?::(\d+))?")


def parse_url(text: str) -> sa.URL:
    """The URL in SQLAlchemy's form, which lists several hosts in the query. Its own options win over ours."""
    query = {}
    if several := _SEVERAL_HOSTS.fullmatch(text):
        found = filter(None, map(_HOST_AND_PORT.fullmatch, several[2].split(",")))
        hosts, ports = zip(*(each.groups("5432") for each in found), strict=True)
        text, query = several[1] + several[3], {"host": ",".join(hosts), "port": ",".join(ports)}
    query["client_encoding"] = "utf8"  # from a SQL_ASCII database, text would otherwise come as bytes
    try:
        url = sa.make_url(text).set(drivername="postgresql+psycopg")
        url = url.set(query={**_DEFAULTS, **url.query, **query})
        url.get_dialect()().create_connect_args(url)
    except (ValueError, sa.exc.ArgumentError):  # whose message may quote the password
        raise ValueError("write it as postgresql://user:password@host:port,host:port/database") from None
    return url


def lacks_privilege(error: BaseException) -> bool:
    return isinstance(getattr(error, "orig", None), psycopg.errors.InsufficientPrivilege)


def create_engine(url: sa.URL, seconds: float, **pooling: Any) -> sa.Engine:
    engine, deadlines = sa.create_engine(url, **pooling), _Deadlines(seconds)
    sa.event.listen(engine, "connect", deadlines.start, insert=True)
    sa.event.listen(engine, "connect", _tune)
    sa.event.listen(engine, "checkout", deadlines.start)
    sa.event.listen(engine, "checkout", _ping)  # pool_pre_ping would run before the deadline starts
    sa.event.listen(engine, "checkin", deadlines.end)
    return engine


def _tune(connection: psycopg.Connection, _record: object) -> None:
    # A host that vanishes inside a transaction must not keep its job's row locked.
    connection.execute("SET idle_in_transaction_session_timeout = '60s'")
    connection.commit()


def _ping(connection: psycopg.Connection, *_: object) -> None:
    try:
        connection.autocommit = True
        connection.execute("")
        connection.autocommit = False
    except psycopg.OperationalError as error:
        raise sa.exc.DisconnectionError from error  # the pool then opens another


class _Deadlines:
    """Cuts a connection that has waited too long for an answer.

    A frozen server enforces no timeout of its own, and its kernel keeps TCP from noticing.
    """

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._in_use: dict[object, tuple[psycopg.Connection, float]] = {}
        self._watching = False
        self._lock = threading.Lock()

    def start(self, connection: psycopg.Connection, record: object, *_: object) -> None:
        with self._lock:
            self._in_use[record] = connection, time.monotonic() + self._seconds
            if not self._watching:
                self._watching = True
                threading.Thread(target=self._watch, daemon=True).start()

    def end(self, _connection: object, record: object) -> None:
        with self._lock:
            self._in_use.pop(record, None)

    def _watch(self) -> None:
        while True:
            time.sleep(self._seconds / 10)
            with self._lock:
                for record, (connection, deadline) in list(self._in_use.items()):
                    status = connection.info.transaction_status
                    if status in _NOT_WAITING:  # DBOS keeps one for good, to hold a lock
                        self._in_use[record] = connection, time.monotonic() + self._seconds
                    elif time.monotonic() > deadline:
                        del self._in_use[record]
                        _cut(connection)
                if not self._in_use:
                    self._watching = False
                    return


def _cut(connection: psycopg.Connection) -> None:
    with suppress(psycopg.Error, OSError), socket.socket(fileno=os.dup(connection.fileno())) as line:
        line.shutdown(socket.SHUT_RDWR)

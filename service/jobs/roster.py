"""Which workers are alive, judged by their heartbeats on the database's clock."""

from cointegrate.service.jobs.database import Database
from cointegrate.service.jobs.release import RELEASE


class Roster:
    def __init__(self, database: Database, timeout_seconds: float) -> None:
        self._database = database
        self._timeout = timeout_seconds
        on_sqlite = database.engine.dialect.name == "sqlite"
        self._now = "(julianday('now') - 2440587.5) * 86400" if on_sqlite else "extract(epoch FROM now())"

    def beat(self, worker_id: str) -> None:
        self._database.query(
            f"""INSERT INTO job_workers VALUES (:id, :release, {self._now})
                ON CONFLICT (id) DO UPDATE SET seen_at = excluded.seen_at""",
            id=worker_id,
            release=RELEASE,
        )

    def leave(self, worker_id: str) -> None:
        self._database.query("DELETE FROM job_workers WHERE id = :id", id=worker_id)

    def alive(self) -> dict[str, str]:
        """The release of each live worker, by id."""
        select = f"SELECT id, release FROM job_workers WHERE seen_at > {self._now} - :timeout"
        return {row.id: row.release for row in self._database.query(select, timeout=self._timeout)}

    def forget_dead(self) -> None:
        delete = f"DELETE FROM job_workers WHERE seen_at <= {self._now} - :timeout"
        self._database.query(delete, timeout=self._timeout)

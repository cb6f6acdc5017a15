import threading
from concurrent.futures import ThreadPoolExecutor

from cointegrate.engine.core.cached import cached_property


def test_two_instances_compute_side_by_side_and_each_only_once():
    meeting = threading.Barrier(2, timeout=60)  # it breaks unless both are inside at once

    class Table:
        @cached_property
        def place(self):
            return meeting.wait()

    tables = Table(), Table()
    with ThreadPoolExecutor(2) as pool:
        places = list(pool.map(lambda table: table.place, tables))
    assert sorted(places) == [0, 1] and [table.place for table in tables] == places

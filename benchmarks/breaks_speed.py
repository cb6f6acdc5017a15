"""The whole of /v1/breaks, with its default draws, against the bare search of R's strucchange; and its memory.

python -m benchmarks.breaks_speed
"""

import shutil
import subprocess
import tracemalloc

from benchmarks.support import cointegrated, cpu_seconds, duration, single_threaded, table
from cointegrate.service.operations.breaks.run import run
from cointegrate.service.operations.breaks.schema import BreaksRequest

SEARCH_IN_R = """
suppressMessages(library(strucchange))
data <- read.table(file("stdin"), col.names = c("y", "x"))
invisible(breakpoints(y ~ x, data = data[1:60, ], h = 0.15, breaks = 3))
spent <- system.time(for (i in 1:{repeats}) found <- breakpoints(y ~ x, data = data, h = 0.15, breaks = 3))
cat((spent[1] + spent[2]) / {repeats}, breakpoints(found, breaks = 3)$breakpoints)
"""


def has_strucchange():
    command = ["Rscript", "-e", "library(strucchange)"]
    return (
        shutil.which("Rscript") and not subprocess.run(command, capture_output=True, check=False).returncode
    )


def request_of(rows, **options):
    return BreaksRequest(series={"y": rows[0].tolist(), "x": rows[1].tolist()}, **options)


def against_r(nobs, repeats):
    rows = cointegrated(nobs)
    rows[0, nobs // 2 :] += 4
    request = request_of(rows)
    answer = run(request)
    ours = cpu_seconds(lambda: run(request), repeats)
    command = ["Rscript", "-e", SEARCH_IN_R.format(repeats=repeats)]
    text = "\n".join(f"{y} {x}" for y, x in rows.T)
    theirs, *dates = subprocess.run(
        command, input=text, capture_output=True, text=True, check=True
    ).stdout.split()
    # R gives the last row of the old regime.
    assert [str(int(date) + 1) for date in dates] == answer.partitions[3].dates
    return [nobs, answer.draws, duration(ours), duration(float(theirs)), f"{float(theirs) / ours:.1f}"]


def memory(nobs):
    request = request_of(cointegrated(nobs), count=3, draws=0)
    tracemalloc.start()
    seconds = cpu_seconds(lambda: run(request))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return [f"{nobs:,}", duration(seconds), f"{peak / nobs:,.0f}"]


def main():
    single_threaded()
    if has_strucchange():
        rows = [against_r(200, 5), against_r(1000, 1)]
        print(table(["T", "draws", "/v1/breaks", "strucchange", "ratio"], rows))
    else:
        print("Skipped the comparison: it needs R with strucchange (Debian's r-cran-strucchange).\n")
    run(request_of(cointegrated(200), count=3, draws=0))
    print(table(["T", "without draws", "peak bytes a row"], map(memory, (10_000, 100_000, 1_000_000))))


if __name__ == "__main__":
    main()

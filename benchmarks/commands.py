"""Commands from a warm shell, by the wall clock, beside a script that uses pandas and statsmodels.

python -m benchmarks.commands FOLDER

FOLDER holds the source of another release, whose analysis then takes turns with this one's.
"""

import subprocess
import sys
from functools import partial
from pathlib import Path

from benchmarks.support import duration, in_turns, seconds, table

ROOT = Path(__file__).parents[1]
FILE = ROOT / "examples" / "crude_oil.csv"
ROUNDS = 5
COMMAND = "from cointegrate.service.cli import main; main()"
ANALYSIS = ("analyze", FILE, "--transform", "log")
SCRIPT = """
import sys
import pandas as pd
from statsmodels.tsa.stattools import coint

prices = pd.read_csv(sys.argv[1], index_col=0, parse_dates=True)
print(coint(prices.iloc[:, 0], prices.iloc[:, 1]))
"""


def run(code, *arguments, folder=ROOT):
    """Python imports from the folder that it starts in before any other."""
    subprocess.run([sys.executable, "-c", code, *arguments], cwd=folder, capture_output=True, check=True)


def row(label, ours, peer, theirs):
    ours(), theirs()  # the first run compiles, and fills the disk's cache
    our_time, their_time = in_turns(ROUNDS, partial(seconds, ours), partial(seconds, theirs))
    return [label, duration(our_time), peer, duration(their_time), f"{our_time / their_time:.2f}"]


def main(released):
    script, analysis = partial(run, SCRIPT, FILE), partial(run, COMMAND, *ANALYSIS)
    rows = [
        row("`cointegrate estimate`", partial(run, COMMAND, "estimate", FILE), "the script", script),
        row("the README's analysis", analysis, "the other release", partial(analysis, folder=released)),
    ]
    print(table(["command", "ours", "peer", "peer's time", "ratio"], rows))


if __name__ == "__main__":
    main(*sys.argv[1:])

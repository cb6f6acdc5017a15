"""How many of each paper's printed figures differ from ours, at the studies' default replications.

python -m benchmarks.reproduction
"""

from benchmarks.support import simulate, table
from cointegrate.engine.simulation.studies import STUDIES


def main():
    results = {name: simulate("study", name=name) for name in STUDIES}
    rows = [
        [f"`{name}`", found.study.title, len(found.comparison), found.differing]
        for name, found in results.items()
    ]
    print(table(["study", "subject", "printed figures", "differ"], rows))


if __name__ == "__main__":
    main()

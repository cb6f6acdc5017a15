PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
# Compiling the kernels once up front keeps parallel test processes from each doing it.
COMPILE := $(BIN)/python -c 'import cointegrate.service.operations.registry'

.PHONY: serve test lint generate openapi bench bench-statistics

serve: $(INSTALLED)
	$(BIN)/cointegrate serve

test: $(INSTALLED)
	$(COMPILE)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist worksteal

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

generate openapi: $(INSTALLED)
	$(BIN)/python -m tools.generate

bench: $(INSTALLED)
	for name in peers scale load; do $(BIN)/python -m benchmarks.$$name || exit 1; done

bench-statistics: $(INSTALLED)
	for name in size_and_power choice_of_m coverage false_alarms reproduction; do \
		$(BIN)/python -m benchmarks.$$name || exit 1; \
	done

$(INSTALLED): pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -c constraints.txt -e '.[dev]'
	touch $@

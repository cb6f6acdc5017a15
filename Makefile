PYTHON ?= python3
BIN := .venv/bin
FIRST_RELEASE := 55ec8d0
SECOND_RELEASE := 9330294
SERVING := .venv/.serving
INSTALLED := .venv/.installed
# Compiling the kernels once up front keeps parallel test processes from each doing it.
COMPILE := $(BIN)/python -m cointegrate.service.compilation

.PHONY: serve test test-lowest test-newest coverage lint docs generate openapi pictures bench bench-statistics

serve: $(SERVING)
	$(BIN)/cointegrate serve

# The tests start many processes, which need cached bytecode, and often wait for them, hence a third runner.
test: $(INSTALLED)
	PYTHONDONTWRITEBYTECODE= $(COMPILE)
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 3 --dist worksteal

# The suite in a fresh environment, with the lowest versions that pyproject.toml allows or with the newest.
# The generated files follow the pinned versions, so their test is left out.
PINS_lowest := sed -nE '/^dependencies/,/^]/s/^ *"([a-z0-9-]*)[^;]*>=([0-9.]*)[^;"]*(;[^"]*)?".*/\1==\2\3/p' pyproject.toml
PINS_newest := true
test-lowest test-newest: test-%:
	$(PYTHON) -m venv --clear .venv-$*
	$(PINS_$*) >.venv-$*/pins.txt
	.venv-$*/bin/pip install -q -c .venv-$*/pins.txt -e '.[dev]'
	PYTEST_ADDOPTS=--ignore=tests/tools NUMBA_CACHE_DIR=$(CURDIR)/.venv-$*/kernels \
		$(MAKE) test BIN=.venv-$*/bin -o $(INSTALLED)

# `make coverage TESTS=tests/engine` runs only those tests.
coverage: $(INSTALLED)
	PYTHONDONTWRITEBYTECODE= $(COMPILE)
	$(BIN)/python -m coverage erase
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/python -m coverage run -m pytest -q -n 3 --dist worksteal $(TESTS)
	$(BIN)/python -m coverage combine -q
	$(BIN)/python -m coverage report
	$(BIN)/python -m coverage html

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site, in build/site. A broken link or anchor fails the build.
docs: $(INSTALLED)
	$(BIN)/python -m mkdocs build

generate openapi: $(INSTALLED)
	$(BIN)/python -m tools.generate

pictures: $(INSTALLED)
	$(BIN)/python -m tools.pictures

bench: $(INSTALLED)
	$(BIN)/python -m pip install -q -c constraints.txt -e '.[dev,bench]'
	for name in single_calls batches peers scale vecm_speed breaks_speed kalman_speed nonlinear_speed panel_scale; do $(BIN)/python -m benchmarks.$$name || exit 1; done
	mkdir -p build/released && git archive $(FIRST_RELEASE) | tar -x -C build/released
	$(BIN)/python -m benchmarks.load build/released
	mkdir -p build/second && git archive $(SECOND_RELEASE) | tar -x -C build/second
	$(BIN)/python -m benchmarks.commands build/second

bench-statistics: $(INSTALLED)
	for name in size_and_power no_relation real_shocks combined surfaces choice_of_m coverage analysis \
		false_alarms reproduction vecm ardl ardl_forecasts monitor paper_defaults panel_inference panel_verdict \
		vecm_limits lag_choice verdict screen breaks threshold fractional; do \
		$(BIN)/python -m benchmarks.$$name || exit 1; \
	done

$(SERVING): pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	@echo "Installing cointegrate and what it needs into .venv"
	$(BIN)/python -m pip install -q --no-compile -c constraints.txt -e .
	touch $@

$(INSTALLED): $(SERVING)
	$(BIN)/python -m pip install -q -c constraints.txt -e '.[dev,docs]'
	touch $@

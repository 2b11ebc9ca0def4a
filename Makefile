PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run install test test-production faults simulate mutate fuzz bench lint

run: $(VENV)/.run
	$(BIN)/liftgate demo

install: $(VENV)/.run

test: $(VENV)/.dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

# These two need PostgreSQL, Redis and Mosquitto from the system's packages.
test-production: $(VENV)/.dev
	LIFTGATE_TEST_STACK=production $(MAKE) test ARGS="--ignore tests/domain --ignore tests/services/formats $(ARGS)"

faults: $(VENV)/.dev
	$(BIN)/pytest -q -m long tests/faults $(ARGS)
	LIFTGATE_TEST_STACK=production $(BIN)/pytest -q -m long tests/faults $(ARGS)

simulate: $(VENV)/.dev
	$(BIN)/python -m tests.simulation $(ARGS)

mutate: $(VENV)/.dev
	rm -rf mutants
	$(BIN)/mutmut run
	! $(BIN)/mutmut results | grep .

bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks $(ARGS)

fuzz: $(VENV)/.dev
	$(BIN)/pytest -m long tests/services/api/test_fuzz.py $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Liftgate needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[ifc,pdf]'
	@touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[dev]'
	@touch $@ $(VENV)/.run

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run install test test-quick test-lowest test-production faults simulate mutate fuzz bench screenshots lint

run: $(VENV)/.run
	$(BIN)/liftgate demo

install: $(VENV)/.run

test: $(VENV)/.dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

test-quick: $(VENV)/.dev
	$(BIN)/pytest -q --numprocesses 2 --dist loadfile tests/domain/gate tests/domain/doubts tests/domain/devices \
		tests/services/plant/test_gate_reasons.py tests/services/plant/test_lift_life.py $(ARGS)

# The main job and a webhook, with each dependency at the lowest version that pyproject.toml allows.
test-lowest: $(VENV)/.lowest
	$(VENV)/lowest/bin/pytest -q tests/end_to_end/test_main_job.py tests/services/plant/webhooks -k "made_up or metrics or signature" $(ARGS)

# These two need PostgreSQL, Redis and Mosquitto from the system's packages. The browser's tests run once, in `test`.
test-production: $(VENV)/.dev
	LIFTGATE_TEST_STACK=production $(MAKE) test ARGS="-m 'not long and not browser' --ignore tests/domain --ignore tests/services/formats $(ARGS)"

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

# The pictures of the manual. This needs Chromium.
screenshots: $(VENV)/.dev
	$(BIN)/python -m tests.screenshots $(ARGS)

fuzz: $(VENV)/.dev
	$(BIN)/pytest -m long --timeout 0 tests/services/api/test_fuzz.py $(ARGS)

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

$(VENV)/.lowest: pyproject.toml | $(BIN)/python
	$(BIN)/python -m venv --clear $(VENV)/lowest
	$(BIN)/python .ci/lowest.py >$(VENV)/lowest/constraints.txt
	$(VENV)/lowest/bin/pip install --quiet --no-compile --constraint $(VENV)/lowest/constraints.txt --editable '.[postgres]' \
		axe-playwright-python hypothesis psutil pypdf pytest pytest-timeout
	@touch $@

PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: demo test lint docs benchmarks

demo: $(READY)
	$(BIN)/spacerisk run src/spacerisk/examples/earth-observer/model.yaml --out demo-results

test: $(READY)-dev
	$(BIN)/python -m pytest -q -n auto --dist loadfile

lint: $(READY)-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(READY)-dev
	$(BIN)/python -m tools.kernels
	$(BIN)/python -m tools.reference
	$(BIN)/python -m tools.api
	$(BIN)/python -m tools.validation

benchmarks: $(READY)-dev
	$(BIN)/python -m benchmarks

$(BIN)/pip:
	$(PYTHON) -m venv .venv

$(READY): pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable .
	$(BIN)/python -m compileall -q src
	touch $@

$(READY)-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable ".[dev]"
	$(BIN)/python -m compileall -q src
	touch $@ $(READY)

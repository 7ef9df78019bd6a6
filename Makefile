# Every target sets up what it needs in .venv. Try: make run SCENARIO=my.yaml ARGS=--report
PYTHON ?= python3
SCENARIO ?= scenarios/baseline.yaml
ARGS ?=

BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt
MOOSECTL := $(BIN)/moosectl

.PHONY: run batch sweep figures test lint wheel-check bench docs clean

run: .venv/.product
	$(MOOSECTL) run "$(SCENARIO)" $(ARGS)

batch: .venv/.product
	$(MOOSECTL) run scenarios $(ARGS)

sweep: .venv/.product
	$(MOOSECTL) sweep "$(SCENARIO)" $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

wheel-check: .venv/.dev
	bash .ci/check-install $(BIN)/python

bench: .venv/.dev
	$(PIP) --editable ".[bench]"
	$(BIN)/python -m benchmarks $(ARGS)

docs: .venv/.product
	$(BIN)/python docs/make_reference.py

clean:
	rm -rf .venv dist

.venv/.product: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	$(BIN)/python -m compileall -q moosectl
	touch $@

.venv/.dev: .venv/.product
	$(PIP) --editable ".[dev,certify,cluster]"
	touch $@

# Every target sets up what it needs in .venv. Try: make run SCENARIO=my.yaml ARGS=--report
PYTHON ?= python3
SCENARIO ?= scenarios/baseline.yaml
ARGS ?=

BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt
MOOSECTL := $(BIN)/moosectl

.PHONY: run batch sweep figures test quick lint check-models check-docs crosscheck wheel-check lowest-check bench docs clean

run: .venv/.product
	$(MOOSECTL) run "$(SCENARIO)" $(ARGS)

batch: .venv/.product
	$(MOOSECTL) run scenarios $(ARGS)

sweep: .venv/.product
	$(MOOSECTL) sweep "$(SCENARIO)" $(ARGS)

PATH_FIGURES := olaussen-skonhoft-2011-fig4 nilsen-2005-fig1 red-deer-fig2 red-deer-fig4 \
	sheep-farm-fig2 sheep-farm-fig3
SWEEP_FIGURES := skonhoft-friberg-2021-fig1 nilsen-2005-fig2-3 nilsen-2005-fig4 nilsen-2005-fig5 \
	red-deer-fig3

figures: .venv/.product
	$(MOOSECTL) run $(PATH_FIGURES) --report --quiet
	for name in $(SWEEP_FIGURES); do $(MOOSECTL) sweep $$name --report --quiet || exit; done
	@echo "See outputs/*-fig*/report.html and outputs/*-fig*/sweep/report.html"

PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist worksteal

test: .venv/.dev
	$(PYTEST) $(ARGS)

quick: .venv/.dev
	$(PYTEST) -m "not slow" $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

MODELS := moose moose-ages moose-neighbours red-deer biomass sheep-farm $(wildcard examples/*.py)

check-models: .venv/.product
	for model in $(MODELS); do $(MOOSECTL) check-model $$model --quiet || exit; done

check-docs: .venv/.dev
	ALL_PAGES=1 $(BIN)/python -m pytest tests/test_docs.py

crosscheck: .venv/.dev
	$(BIN)/python -m tests.crosscheck --steady 200 --paths 200 --plans 60 --small 300 --further 100 --jobs 2 $(ARGS)

wheel-check: .venv/.dev
	bash .ci/check-install $(BIN)/python

lowest-check: .venv/.dev
	bash .ci/check-lowest $(BIN)/python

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
	$(PIP) --editable ".[dev,app,certify,cluster]"
	touch $@

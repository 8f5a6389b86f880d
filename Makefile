PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench results constraints

run: .venv/installed
	$(BIN)/harlab run experiment=quick

test: .venv/installed
	$(BIN)/python -m pytest -n 2 --dist worksteal

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[bench]"
	$(BIN)/python -m harlab.experiments.benchmarks $(ONLY)

results: .venv/installed
	$(BIN)/harlab reproduce
	$(BIN)/harlab compare experiment=baselines --name baselines
	$(BIN)/harlab compare experiment=switching --name switching
	$(BIN)/python -m harlab.experiments.results_page results

constraints:
	$(BIN)/python -m pip list --format=freeze --exclude harlab --exclude pip --exclude setuptools > constraints.txt

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@

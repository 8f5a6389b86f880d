PYTHON ?= python3
VENV ?= .venv
PINS ?= constraints.txt
BIN := $(VENV)/bin

.PHONY: run test test-slow test-oldest lint docs bench leaderboard results reviewers pretrained constraints

run: $(VENV)/runnable
	$(BIN)/harlab run experiment=quick

test: $(VENV)/installed
	$(BIN)/python -m pytest -n 2 --dist worksteal -m "not slow"

test-slow: $(VENV)/installed
	$(BIN)/python -m pytest -n 2 --dist worksteal -m slow

test-oldest: build/oldest.txt
	$(MAKE) --keep-going test test-slow VENV=.venv-oldest PINS=$<

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/installed
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

bench: $(VENV)/installed
	$(BIN)/python -m pip install --quiet -c $(PINS) -e ".[bench]"
	$(BIN)/python -m harlab.experiments.benchmarks $(ONLY)

# Records a method's scores in the package, as in "make leaderboard METHOD=cnn", and writes the tables that show them.
leaderboard: $(VENV)/installed
	$(if $(METHOD),$(BIN)/harlab benchmark method=$(METHOD) --record)
	$(BIN)/python -m harlab.experiments.results_page

results: $(VENV)/installed
	$(BIN)/harlab benchmark --out results/reports/benchmark
	$(BIN)/harlab reproduce
	$(BIN)/harlab compare experiment=baselines --name baselines
	$(BIN)/harlab compare experiment=switching --name switching
	$(BIN)/harlab compare experiment=gestures --name gestures
	$(BIN)/harlab compare experiment=own_gestures --name own_gestures
	$(BIN)/python -m harlab.experiments.pipeline results
	$(BIN)/python -m harlab.experiments.forgetting results
	$(BIN)/python -m harlab.experiments.results_page results
	$(BIN)/python -m harlab.experiments.data_cards

# Runs the commands of docs/reviewers.md, and draws its pictures. Its tables are printed.
# The picture of errors shows raw signals, and is under half as large with a palette.
reviewers: $(VENV)/installed
	sed -n 's|--out |&docs/pictures/|; s|^harlab |$(BIN)/&|p' docs/reviewers.md | sh -e
	$(BIN)/python -c "from PIL import Image; p = 'docs/pictures/errors.png'; Image.open(p).convert('RGB').quantize().save(p)"

# Trains the model that ships, and measures it for its card.
pretrained: $(VENV)/installed
	$(BIN)/python -m harlab.experiments.pretrained.training harlab/pretrained.harlab
	$(BIN)/python -m harlab.experiments.pretrained.card results

constraints:
	$(BIN)/python -m pip list --format=freeze --exclude harlab --exclude pip --exclude setuptools \
		| sed 's/+cpu$$//' > constraints.txt

# Every "name>=version" of pyproject.toml, as name==version.
build/oldest.txt: pyproject.toml
	mkdir -p build
	grep -oE '"[A-Za-z0-9_-]+(\[[a-z]+\])?>=[0-9.]+' $< | sed -E 's/"|\[.*\]//g; s/>=/==/' | sort -u > $@

$(VENV)/runnable: pyproject.toml $(PINS)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -c $(PINS) -e .
	touch $@

$(VENV)/installed: pyproject.toml $(PINS)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -c $(PINS) -e ".[dev]"
	touch $@ $(VENV)/runnable

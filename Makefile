# Each target does its own set-up. Needs Python 3.11 or later: make PYTHON=python3.12 demo
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test plugin lint benchmark

demo: .venv/installed
	mkdir -p demo
	$(BIN)/blockplan solve sample_maps/lakeside-park/plan.toml --overwrite \
		-o demo/lakeside-park.gpkg --plot demo/lakeside-park.png --report demo/lakeside-park.html

# Compiling first spares each worker doing it. loadgroup keeps tests that share a set-up together.
test: .venv/installed-dev
	$(BIN)/blockplan compile
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist loadgroup $(PYTEST_ARGS)

plugin:
	$(PYTHON) scripts/build_plugin.py dist/blockplan_qgis.zip

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/installed
	$(BIN)/python -m pip install --prefer-binary jupedsim
	$(BIN)/python benchmarks/run.py

# pip comes last in a new environment, so a half-made one is made again.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("blockplan needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12 demo")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml metadata.txt | $(BIN)/pip
	$(BIN)/python -m pip install --prefer-binary --editable .
	touch $@

.venv/installed-dev: pyproject.toml metadata.txt | $(BIN)/pip
	$(BIN)/python -m pip install --prefer-binary --editable '.[dev]'
	touch $@ .venv/installed

PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest

.PHONY: demo test test-lowest bench

demo: .venv/with-core
	$(BIN)/pairwell solve examples/roommates.csv

test: .venv/with-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/pytest -n auto --dist worksteal

# The core tests, with each dependency at the lowest version that pyproject.toml allows.
# Those versions are for the lowest Python, too.
test-lowest: $(LOWEST)/installed
	PAIRWELL_EXAMPLES=20 $(LOWEST)/bin/pytest -n auto --dist worksteal \
		$(addprefix tests/,kernels model rules goals reading/files reading/formats output cli)

# Choose some with, for example, `make bench ONLY="speed quality"`.
bench: .venv/with-bench
	$(BIN)/python benchmarks/run.py $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.$(if $(filter core,$*),,[$*])'
	$(BIN)/python -m compileall -q src
	touch $@

$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv $(LOWEST)
	sed -nE '/^dependencies/,/^]/ s/^ *"([^>]+)>=([^",]+).*/\1==\2/p' $< > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check \
		--constraint $(LOWEST)/pins.txt -e '.[test]'
	touch $@

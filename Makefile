PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test bench

demo: .venv/with-core
	$(BIN)/pairwell solve examples/roommates.csv

test: .venv/with-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/pytest -n auto --dist worksteal

# Choose some with, for example, `make bench ONLY="speed quality"`.
bench: .venv/with-bench
	$(BIN)/python benchmarks/run.py $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.$(if $(filter core,$*),,[$*])'
	$(BIN)/python -m compileall -q src
	touch $@

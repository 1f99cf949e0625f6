PYTHON ?= python3
VENV ?= .venv
SEED ?= 1
BIN := $(VENV)/bin

.PHONY: run test test-rounding lint install clean

run: $(VENV)/.installed
	$(BIN)/dfobench run --suite hs --solver dfl --solver 'dfl[q=2]'
	$(BIN)/dfobench profile

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto --dist worksteal

# The tests again, with each evaluation altered in its last bits, as another processor might.
test-rounding: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto --dist worksteal --rounding $(SEED)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

install: $(VENV)/.installed

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed

clean:
	rm -rf $(VENV) build dist .mypy_cache .pytest_cache .ruff_cache .hypothesis

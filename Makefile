PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

# Published statistics, for the tests and benchmarks that compare with them.
export TERMCORE_DATA ?= $(abspath $(wildcard ../shared/data))

.PHONY: demo test test-wheel test-wine test-slow lint bench docs site

demo: .venv/installed
	$(BIN)/termcore simulate us-drought

# One BLAS thread for each test process, or they fight over the cores.
test: .venv/installed-test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

# Installs a wheel and the example plugin in a new environment, and runs them there.
test-wheel: .venv/installed-test
	$(BIN)/pytest -q -m slow tests/test_installation.py -k wheel

# The demo and the tests on Windows Python. It is no part of CI.
test-wine:
	.ci/wine

test-slow: .venv/installed-test
	$(BIN)/pytest -q -m slow

lint: .venv/installed-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks

# Rewrites the manual's figures. ONLY names pages or tables, or is --quick: see python -m manual --help.
docs: .venv/installed-test
	$(BIN)/python -m manual $(ONLY)

# The manual as a site with search, in site/index.html. A broken link is an error.
site: .venv/installed-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --doctree-dir .sphinx_cache docs site

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-%: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@

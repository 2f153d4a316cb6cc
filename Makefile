PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test solver lint docs texts constraints

run: $(VENV)/.installed
	$(BIN)/kentei serve --demo $(ARGS)

# The quick tests, or with ALL=1 every test. The solver is compiled first, or every test process would do it.
# OpenBLAS's idle threads would spin in each process that the tests start.
test: $(VENV)/.installed-dev solver
	OPENBLAS_THREAD_TIMEOUT=4 $(BIN)/python -m pytest -n auto --dist worksteal $(if $(filter-out 0,$(ALL)),--all) $(ARGS)

solver: $(VENV)/.installed-dev
	-$(BIN)/python -m calc.dynamics.warm_up

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed-dev
	$(BIN)/python -m docs.generate

texts: $(VENV)/.installed-dev
	$(BIN)/python -m tests.support.catalogues

# The versions in the image. This keeps those that still fit; ARGS=--upgrade takes the newest.
constraints: | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip compile pyproject.toml --extra bim --python-version 3.11 --python-platform x86_64-manylinux_2_36 \
		--quiet --no-annotate --custom-compile-command "make constraints" --output-file constraints.txt $(ARGS)

# pip is the last thing that venv writes, so a half-made environment is made again.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("kentei needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

# pip would compile every module. Python compiles the few that are used, and must be allowed to keep them.
unexport PYTHONDONTWRITEBYTECODE
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --editable

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(INSTALL) .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[dev]'
	@touch $@ $(VENV)/.installed

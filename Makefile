# uv installs where there is one, and pip otherwise. `make UV=` uses pip in any case.
UV ?= $(shell command -v uv)
PARTS ?= accuracy allowances answer bias bounds classroom groups missing observed questions sigma small
VENV := .venv
READY := $(VENV)/.ready
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)
export DENO_NO_UPDATE_CHECK := 1
BIN := $(VENV)/bin
CHECKERS := $(VENV)/.checkers
COLAB := $(VENV)/colab
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder

# PYTHON names the interpreter of a new environment. Left alone, uv finds one that is new enough.
ifeq ($(UV),)
CREATE := $(or $(PYTHON),python3) -m venv
INSTALL := $(BIN)/python -m pip install --quiet
ADD_PIP := $(BIN)/python -m ensurepip --default-pip
else
CREATE := "$(UV)" venv --quiet --allow-existing $(if $(PYTHON),--python $(PYTHON))
INSTALL := "$(UV)" pip install --quiet --python $(BIN)/python
# Where Python may not cache bytecode, each kernel would compile SciPy and the rest afresh.
INSTALL += $(if $(PYTHONDONTWRITEBYTECODE),--compile-bytecode)
ADD_PIP := $(INSTALL) pip
endif

.PHONY: book lab lint check test test-install data refresh speed accuracy assignment

book: $(READY)
	$(BIN)/python -m tools.address
	rm -rf _build/html _build/.doctrees _build/jupyter_execute
	$(BIN)/jupyter-book build . --warningiserror --keep-going
	@echo "Open _build/html/index.html in a browser."

lint: $(CHECKERS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy
	$(BIN)/deno fmt --check
	$(BIN)/deno lint
	$(BIN)/deno check powergain book/_static

check: lint
	$(PYTEST) tests powergain --ignore tests/book -m "not (slow or real_data or browser)"

# nbmake runs every notebook in book/, each in a kernel of its own.
test: lint $(COLAB)
	$(BIN)/python -m tools.browser
	$(BIN)/python -m tools.tex
	$(PYTEST) --nbmake tests book powergain

test-install: $(READY)
	$(BIN)/python -m tools.check_install

lab: $(READY)
	$(BIN)/jupyter lab --ServerApp.root_dir=. book/index.ipynb

data: $(READY)
	$(BIN)/python -m tools.download

refresh: $(READY)
	$(BIN)/python -m tools.refresh

assignment: $(READY)
	@test -n "$$CLASS" || { echo "Name the class list: make assignment CLASS=class.txt"; exit 1; }
	@$(BIN)/python -m tools.assignment "$$CLASS" --column "$$COLUMN" --out "$${OUT:-assignment}"

speed: $(CHECKERS)
	$(BIN)/python -m tools.browser
	$(BIN)/python -m benchmarks.speed

accuracy: $(READY)
	for part in $(PARTS); do OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.$$part || exit; done

$(BIN)/python:
	$(CREATE) $(VENV)

# uv leaves pip out, but a test, a notebook's %pip and a later make without uv all need it.
$(BIN)/pip: | $(BIN)/python
	test -e $@ || $(ADD_PIP)

$(READY): requirements.txt pyproject.toml | $(BIN)/pip
	$(INSTALL) -r requirements.txt
	touch $@

$(CHECKERS): tests/requirements.txt $(READY)
	$(INSTALL) -r tests/requirements.txt
	touch $@

# Colab's version of ipywidgets, which one test puts ahead of the usual one.
$(COLAB): | $(READY)
	$(INSTALL) --no-deps --target $@ ipywidgets==7.7.1 ipython-genutils

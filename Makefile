PYTHON ?= python3
PARTS ?= accuracy allowances bias bounds classroom missing questions
VENV := .venv
READY := $(VENV)/.ready
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)
export DENO_NO_UPDATE_CHECK := 1
BIN := $(VENV)/bin
CHECKERS := $(VENV)/.checkers
COLAB := $(VENV)/colab
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder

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
	$(BIN)/deno check powergain

check: lint
	$(PYTEST) --ignore tests/book -m "not (slow or real_data or browser)"

test: lint $(COLAB)
	$(BIN)/python -m tools.browser
	$(PYTEST)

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

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

$(CHECKERS): tests/requirements.txt $(READY)
	$(BIN)/python -m pip install --quiet -r tests/requirements.txt
	touch $@

# Colab's version of ipywidgets, which one test puts ahead of the usual one.
$(COLAB): | $(READY)
	$(BIN)/python -m pip install --quiet --no-deps --target $@ ipywidgets==7.7.1 ipython-genutils

PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# Where Python is told to keep no bytecode, each process that we start would compile the source again.
COMPILE := $(BIN)/python -m compileall -q isdf_graph api
# The tests wait for many small files to reach the disk, so those go to memory if 4 GB are free.
# `make test IN_MEMORY=` keeps them on the disk.
IN_MEMORY = $(shell df -Pk /dev/shm 2>/dev/null | awk 'NR == 2 && $$4 > 4000000 { print "TMPDIR=/dev/shm" }')

.PHONY: serve test lint benchmark lock

serve: .venv/installed
	$(BIN)/isdf serve $(ARGS)

test: .venv/installed-dev
	$(COMPILE)
	$(IN_MEMORY) $(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder \
		-o tmp_path_retention_policy=failed -o tmp_path_retention_count=1 $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed-dev
	$(COMPILE)
	$(BIN)/python -m benchmarks $(ARGS)

# Needs uv. Run it after a change to the dependencies in pyproject.toml.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml -o requirements.txt
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--extra dev -c requirements.txt pyproject.toml -o requirements-dev.txt

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) -r requirements.txt
	$(INSTALL) --no-deps --editable .
	touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(INSTALL) -r requirements-dev.txt
	touch $@

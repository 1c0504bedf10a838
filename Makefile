# The first Python that has a wheel for every package, or else python3.
HAS_WHEELS := import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))
PYTHON ?= $(firstword $(foreach name,python3 python3.13 python3.12 python3.11,\
	$(shell $(name) -c '$(HAS_WHEELS)' 2>/dev/null && echo $(name))) python3)
CORES ?= all
BIN := $(CURDIR)/.venv/bin
READY := .venv/.installed
AXE := .venv/share/axe-core/axe.min.js
STATSFORECAST := .venv/share/statsforecast
LOWEST := .venv/lowest
PEERS := .venv/peers
TORCH ?= torch==2.13.0
export PATH := $(BIN):$(PATH)

.PHONY: run test check test-bare lint bench test-pretrained test-training test-slurm test-conda test-platforms test-lowest docs reference setup lock

run: $(READY)
	.venv/bin/snakemake --cores $(CORES) $(ARGS)

test: lint docs $(AXE) $(STATSFORECAST)
	.venv/bin/pytest --numprocesses 2 --dist loadgroup $(ARGS)

# For use between commits: the tests that need no real data or optional program, and are not marked as slow.
check: lint
	.venv/bin/pytest --numprocesses 2 --quick -q -rfE --durations 5 $(ARGS)

# As on a new machine, which lacks TeX, Chromium, R and the other optional programs.
test-bare: $(READY)
	.venv/bin/pytest --numprocesses 2 --dist loadgroup --without all $(ARGS)

lint: $(READY)
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports --no-cache --no-logo
	.venv/bin/snakefmt --check Snakefile workflow/rules
	.venv/bin/snakemake --lint

$(PEERS)/bin/python: | $(READY)
	.venv/bin/uv venv --quiet --python .venv/bin/python $(PEERS)
	.venv/bin/uv pip install --quiet --python $(PEERS) --compile-bytecode statsforecast==2.1.1

bench: $(READY) $(PEERS)/bin/python
	.venv/bin/python -m benchmarks $(ARGS)

# Runs the tests $(2) in an environment of its own for the extra $(1). PyTorch comes first, so TORCH can choose its build.
define test_with_extra
	test -x .venv/$(1)/bin/pip || .venv/bin/python -m venv .venv/$(1)
	.venv/$(1)/bin/pip install --quiet $(TORCH)
	.venv/bin/uv pip install --quiet --python .venv/$(1)/bin/python --compile-bytecode \
		--constraints envs/requirements.lock --editable '.[$(1)]' pytest hypothesis
	.venv/$(1)/bin/python -m pytest $(2) $(ARGS)
endef

test-pretrained: $(READY)
	$(call test_with_extra,pretrained,tests/models/pretrained/check_real_weights.py)

test-training: $(READY)
	$(call test_with_extra,training,tests/models/learned/check_training.py)

test-slurm: $(READY)
	tests/slurm/run

test-conda: $(READY)
	tests/conda/run

test-platforms: $(READY)
	.venv/bin/python tools/check_platforms.py

# The tests, with each dependency at the lowest version that pyproject.toml allows.
test-lowest: $(READY)
	.venv/bin/uv venv --quiet --clear --python .venv/bin/python $(LOWEST)
	.venv/bin/uv pip install --quiet --python $(LOWEST) --compile-bytecode --resolution lowest-direct --editable '.[dev]'
	$(LOWEST)/bin/python -m pytest -m 'not package' $(ARGS)

# The manual, in site/. A broken link or any other warning fails it.
docs: $(READY)
	rm -rf site build/docs
	.venv/bin/sphinx-build --quiet --fail-on-warning --doctree-dir build/docs/doctrees docs build/docs/html
	mv build/docs/html site

reference: $(READY)
	.venv/bin/python tools/build_reference.py

setup: $(READY)

# The web page's accessibility checks. Without npm, their tests skip.
$(AXE): tools/fetch_npm_files.py | $(READY)
	if command -v npm >/dev/null; then .venv/bin/python tools/fetch_npm_files.py axe-core; fi

# For the manual's wrapped model. It stands apart, since it asks for an older pandas than the lock's.
$(STATSFORECAST): | $(READY)
	.venv/bin/uv pip install --quiet --python .venv/bin/python --target $@ --no-deps statsforecast==2.1.1 \
		adagio cloudpickle coreforecast fsspec fugue narwhals six tqdm triad utilsforecast

# Bytecode is compiled up front because every job pays for its imports.
$(READY): envs/requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("casecast needs Python 3.11 or later; name one with PYTHON=..." if sys.version_info < (3, 11) else 0)'
	test -x .venv/bin/python || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet "$$(grep '^uv==' envs/requirements.lock)"
	.venv/bin/uv pip install --quiet --python .venv/bin/python --compile-bytecode --requirement envs/requirements.lock --editable .
	.venv/bin/python -m compileall -q src
	touch $@

lock: $(READY)
	.venv/bin/uv pip compile --quiet pyproject.toml --extra dev --extra slurm --universal --python-version 3.11 \
		--no-annotate --no-header --output-file envs/requirements.lock
	.venv/bin/python tools/build_environment.py

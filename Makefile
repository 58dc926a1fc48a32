# Every target sets up what it needs in .venv. See docs/building.md.

PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
# cython-lint and the tests of the command line run other programs from here.
export PATH := $(BIN):$(CURDIR)/.venv/biome/bin:$(PATH)

PIP := "$(BIN)/python" -m pip --disable-pip-version-check --quiet
BIOME_VERSION := 2.3.11
KERNEL_SOURCES := setup.py $(shell find src -name '*.p[xy][dix]')
KERNEL_TESTS := tests/solve tests/baselines tests/formulas tests/projects tests/wear/test_stress.py
# One process a core, with the tests of a file kept together because they share fixtures.
PYTEST := "$(BIN)/pytest" --numprocesses=auto --maxprocesses=4 --dist=loadfile

.PHONY: demo app test lint docs test-checked test-asan test-wheel dist setup clean

demo: .venv/.kernels
	@"$(BIN)/pavedp" demo

app: .venv/.kernels .venv/.group-app
	@"$(BIN)/pavedp" app build/example-town --example

test: .venv/.kernels .venv/.group-test
	$(PYTEST)

# The API reference is read from the source, so nothing is compiled.
docs: .venv/.group-docs
	"$(BIN)/mkdocs" build --strict

lint: .venv/.group-lint .venv/.installed $(if $(shell command -v micromamba),.venv/.biome)
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/cython-lint" $(filter src/%,$(KERNEL_SOURCES))
	"$(BIN)/mypy"
	@if command -v biome >/dev/null; then \
		biome check --error-on-warnings --config-path=.ci/biome.json pavedp_c/_app/static/*.js; \
	else echo "The JavaScript was NOT linted: install Biome $(BIOME_VERSION), or micromamba."; fi

# A kernel cannot raise, so an index out of bounds reaches pytest as an unraisable exception.
test-checked: .venv/.installed .venv/.group-test
	$(call build-copy,build/with-checks,PAVEDP_CHECKED=1)
	cd build/with-checks && PYTHONPATH="$$PWD" $(PYTEST) $(KERNEL_TESTS) \
		-W error::pytest.PytestUnraisableExceptionWarning

# For Linux and GCC. Python keeps memory until it exits, so leaks are not looked for.
test-asan: .venv/.installed .venv/.group-test
	$(call build-copy,build/with-asan,PAVEDP_ASAN=1)
	cd build/with-asan && PYTHONPATH="$$PWD" PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so.6)" \
		"$(BIN)/pytest" --capture=sys $(KERNEL_TESTS)

# Drives the app of a wheel that is installed apart. To spare the compile, name one: WHEEL=FILE.
test-wheel: .venv/.group-test
	rm -rf build/wheel
	$(PYTHON) -m venv build/wheel
	build/wheel/bin/python -m pip --disable-pip-version-check --quiet install "$(or $(WHEEL),.)[app]"
	PAVEDP_PYTHON="$(CURDIR)/build/wheel/bin/python" "$(BIN)/pytest" tests/app/test_app_whole_way.py

dist: .venv/.group-dist
	"$(BIN)/python" -m build

setup: .venv/.kernels .venv/.group-test .venv/.group-lint .venv/.group-docs

clean:
	rm -rf .venv build dist *.egg-info pavedp_c/_kernels/*.so

# Builds a copy of the project in folder $(1) with the switch $(2), and leaves this build alone.
define build-copy
	mkdir -p $(1) && cd $(1) && rm -rf pavedp_c src tests bench examples
	tar -cf - --exclude='*.so' --exclude=__pycache__ pavedp_c src tests bench examples \
		setup.py pyproject.toml README.md LICENSE | tar -xf - -C $(1)
	cd $(1) && $(2) "$(BIN)/python" setup.py --quiet build_ext --inplace
endef

.venv/.created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit( \
		"Python 3.11 or later is needed. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@# Dependency groups came with pip 25.1.
	$(PIP) install "pip>=25.1"
	@touch $@

.venv/.group-%: pyproject.toml | .venv/.created
	$(PIP) install --group $*
	@touch $@

.PRECIOUS: .venv/.group-%

# Biome's makers publish no Python package.
.venv/.biome: | .venv/.created
	micromamba create --yes --quiet --prefix "$(CURDIR)/.venv/biome" --channel conda-forge \
		biome=$(BIOME_VERSION)
	@touch $@

.venv/.installed: pyproject.toml | .venv/.group-build
	@echo "Installing and compiling; this takes a minute or two."
	PYTHONWARNINGS="ignore:Editable installation" $(PIP) install --no-build-isolation --editable .
	@touch $@

# Installing compiles too, so there is work here only for sources edited since.
.venv/.kernels: $(KERNEL_SOURCES) | .venv/.installed
	@[ -z "$$(find $^ -newer .venv/.installed)" ] || \
		"$(BIN)/python" setup.py --quiet build_ext --inplace
	@touch $@

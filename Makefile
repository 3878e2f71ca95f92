# Each target sets up .venv with what it needs. Results go to build/.
PYTHON ?= python3
BIN := .venv/bin
HELIXCLI := $(BIN)/helixcli
CODE := $(shell find helixcli -name '*.py')

.PHONY: run test test-long test-slow test-wheel test-sdist test-oldest tables figures gps ring gps-all-round rocket pictures validation bench clean
.DELETE_ON_ERROR:

run: .venv/core
	$(HELIXCLI) imppos inputs/appendix.deck
	$(HELIXCLI) impfrq inputs/appendix.deck
	$(HELIXCLI) diarad inputs/appendix.deck
	$(HELIXCLI) diarads inputs/appendix.deck

test: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m compileall -q helixcli
	$(BIN)/pytest -q -n auto --dist worksteal

test-long: .venv/dev
	$(BIN)/pytest -q -n auto -m long

test-slow: .venv/dev
	$(BIN)/pytest -q -n auto -m slow -rP

test-wheel:
	PYTHON=$(PYTHON) bash .ci/check-install

test-sdist:
	PYTHON=$(PYTHON) bash .ci/check-sdist

test-oldest:
	$(PYTHON) -m venv --clear .venv-oldest
	.venv-oldest/bin/pip install -q -c .ci/oldest.txt -e '.[test]'
	.venv-oldest/bin/pytest -q -m 'not slow'

# LEGACY: the folder of the four compiled programs. OPENEMS, OPENEMS_INSET, OPENEMS_DRAWN: commands that make the FDTD runs.
# DRAWINGS, BOARD: case files that this repository does not hold; see docs/performance.md.
bench: .venv/dev
	$(BIN)/python -m compileall -q helixcli
	$(BIN)/python -m benchmarks.speed $(if $(LEGACY),--legacy '$(LEGACY)') $(if $(OPENEMS),--openems '$(OPENEMS)') \
	  $(if $(OPENEMS_INSET),--openems-inset '$(OPENEMS_INSET)') \
	  $(if $(DRAWINGS),--drawings '$(DRAWINGS)') $(if $(BOARD),--board '$(BOARD)') \
	  $(if $(value OPENEMS_DRAWN),--openems-drawn '$(value OPENEMS_DRAWN)')

validation: .venv/dev
	$(BIN)/python -m benchmarks.validation

pictures: .venv/dev
	$(BIN)/python -m benchmarks.pictures

clean:
	rm -rf build

# The stamps form a chain, so that make -j never runs two installs at once.
.venv/core: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e .
	@touch $@

.venv/plot: .venv/core
	$(BIN)/pip install -q -e '.[plot]'
	@touch $@

.venv/all: .venv/plot
	$(BIN)/pip install -q -e '.[all]'
	@touch $@

.venv/dev: .venv/all
	$(BIN)/pip install -q -e '.[dev]'
	@touch $@

# The examples, each from its requirement to its board files.
boards = $(foreach type,toml zip kicad_mod pdf,build/examples/$(1).$(type))
gps: $(call boards,gps-under-skin)
ring: $(call boards,ring-868mhz)
gps-all-round: $(call boards,gps-all-round)
rocket: $(call boards,rocket)

build/examples/%.toml: inputs/examples/%.toml $(CODE) | .venv/core
	@mkdir -p $(@D)
	$(HELIXCLI) design $< $(FINISH) -o $@

# The rings are finished on their whole boards. The rocket has both, with GPS nearer the nose.
RINGS := build/examples/ring-868mhz.toml build/examples/gps-all-round.toml
$(RINGS): FINISH := --whole
$(RINGS): | .venv/all

build/examples/rocket.toml: $(RINGS)
	$(HELIXCLI) combine $^ --at 0,230mm -o $@

build/examples/%.zip build/examples/%.kicad_mod build/examples/%.pdf: build/examples/%.toml
	for type in zip kicad_mod pdf; do $(HELIXCLI) template $< -o $(basename $<).$$type || exit; done

# Tables. To copy a rule, drop $(CODE) and .venv/core, and set HELIXCLI to helixcli.
cases = $(sort $(wildcard inputs/thesis/$(1).toml))
tables_of = $(patsubst inputs/thesis/%.toml,build/tables/%/$(2),$(call cases,$(1)/*))

tables: $(call tables_of,imppos,FT23F001) $(call tables_of,impfrq,FT22F001) \
        $(call tables_of,diarad,FT20F001) $(call tables_of,diarad,FT21F001) \
        $(call tables_of,diarads,FT20F001) $(call tables_of,diarads,FT21F001)

build/tables/imppos/%/FT23F001: inputs/thesis/imppos/%.toml $(CODE) | .venv/core
	$(HELIXCLI) imppos $< --quiet --output-dir $(@D)

build/tables/impfrq/%/FT22F001: inputs/thesis/impfrq/%.toml $(CODE) | .venv/core
	$(HELIXCLI) impfrq $< --quiet --output-dir $(@D)

# A pattern rule with two targets runs once for both.
build/tables/diarad/%/FT20F001 build/tables/diarad/%/FT21F001: inputs/thesis/diarad/%.toml $(CODE) | .venv/core
	$(HELIXCLI) diarad $< --quiet --output-dir $(@D)

build/tables/diarads/%/FT20F001 build/tables/diarads/%/FT21F001: inputs/thesis/diarads/%.toml $(CODE) | .venv/core
	$(HELIXCLI) diarads $< --quiet --output-dir $(@D)

# The figures of chapter 7, each with its numbers beside it. FIGURE_TYPE may be png, svg or pdf.
FIGURE_TYPE ?= png
figure-1 := imppos --direction along --points 161 $(call cases,imppos/*-h0.795mm)
figure-2 := imppos --direction along --points 161 $(call cases,imppos/er2.32-*)
figure-3 := impfrq --points 401 $(call cases,impfrq/er1.06-*)
figure-4 := impfrq --points 401 $(call cases,impfrq/er2.32-*)
figure-5 := diarad --cut azimuth $(call cases,diarad/er1.06-*)
figure-6 := diarad --cut elevation $(call cases,diarad/er1.06-*)
figure-7 := diarad --cut azimuth $(call cases,diarad/er2.32-*)
figure-8 := diarad --cut elevation $(call cases,diarad/er2.32-*)
figure-9 := diarads --cut azimuth $(call cases,diarads/alpha0-*)
figure-10 := diarads --cut elevation $(call cases,diarads/alpha0-*)
figure-11 := diarads --cut azimuth $(call cases,diarads/alpha90-*)
figure-12 := diarads --cut elevation $(call cases,diarads/alpha90-*)

figures: $(foreach n,1 2 3 4 5 6 7 8 9 10 11 12,build/figures/figure-7.$(n).$(FIGURE_TYPE))

build/figures/figure-7.%.$(FIGURE_TYPE): $(call cases,*/*) $(CODE) | .venv/plot
	@mkdir -p $(@D)
	$(HELIXCLI) $(figure-$*) --quiet -o $(basename $@).csv --plot $@

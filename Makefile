# Each target sets up what it needs: Debian packages through apt, Python tools in target/venv, and
# JavaScript's in target/node.

CARGO ?= cargo
# These paths may have blanks in them, so recipes quote them, and none is a target of make's.
TARGET := $(if $(filter /%,$(firstword $(CARGO_TARGET_DIR))),,$(CURDIR)/)$(or $(CARGO_TARGET_DIR),target)
LEDSCOPE := "$(TARGET)/debug/ledscope"
VENV := $(TARGET)/venv
NODE := $(TARGET)/node
PACKAGES := scripts/packages
SIMULATORS := iverilog verilator ghdl g++ make
# The tests that run simulators, Yosys, Chromium or analyzers' programs.
TOOL_TESTS := sim:: sim_ rtl:: prove:: agreement:: docs:: rule_examples:: report_page:: captures::
export PATH := $(VENV)/bin:$(NODE)/node_modules/.bin:$(PATH)

.PHONY: demo test quick lint bench synth proofs traces install-check fuzz mutants debug-build venv node-tools

## Simulates a driver with a bug, then decodes and checks its waveform.
demo:
	@$(PACKAGES) iverilog gcc libc6-dev
	@$(CARGO) build --locked -p ledscope
	@mkdir -p "$(TARGET)/demo"
	@cd "$(TARGET)/demo" && $(LEDSCOPE) sim "$(CURDIR)/testbenches/tb_spi_driver.v" -DWRONG_EDGE --no-config --quiet \
		--wave driver.vcd >sim.log 2>&1 || [ $$? = 1 ] || { cat sim.log; exit 2; }
	@printf '\nAn SPI driver with a bug was simulated. These are the frames that it sent:\n\n'
	@cd "$(TARGET)/demo" && $(LEDSCOPE) decode driver.vcd --no-config 2>/dev/null
	@printf '\nThe simulator had no complaint. This is what the datasheet says of the same waveform:\n\n'
	@cd "$(TARGET)/demo" && $(LEDSCOPE) check driver.vcd --no-config --report report.html; [ $$? = 1 ]
	@printf '\nThe report, with a waveform to explore, is %s\n' "$(TARGET)/demo/report.html"

test: venv
	@$(PACKAGES) $(SIMULATORS) yosys sigrok-cli gtkwave zstd chromium procps
	$(CARGO) test --workspace --locked

## The tests that need no simulator or other program, in under a minute.
quick:
	$(CARGO) test --workspace --locked --tests -- $(TOOL_TESTS:%=--skip %)

## The linters and type checkers of everything that is not Rust.
lint: venv node-tools
	@$(PACKAGES) $(SIMULATORS) ghdl shellcheck cppcheck
	NODE_PATH="$(NODE)/node_modules" scripts/lint

## `make bench ONLY=vcd` runs one group: vcd, fst, zstd, csv, shapes, sigrok, compare or sim. `AGAINST=/path/ledscope`
## also compares with another build. It keeps 5 GB of traces in target/tmp/bench.
bench: venv
	@$(PACKAGES) $(SIMULATORS) ghdl zlib1g-dev zstd sigrok-cli time
	$(CARGO) bench --locked -p ledscope --bench speed -- $(ONLY)

## Cells and maximum frequency on an iCE40, then the testbench on the netlist.
synth: debug-build
	@$(PACKAGES) iverilog gcc yosys nextpnr-ice40
	scripts/synth $(LEDSCOPE) "$(TARGET)/synth"

## Proves the reference controller for the five ST parts, with chains of one and two chips.
proofs: debug-build
	@$(PACKAGES) yosys
	@for part in stp16dp05 stp16dps05 stp16dpp05 stp16dpps05 stap16dpps05; do for chips in 1 2; do \
	    echo "$$part, CHIPS=$$chips"; \
	    $(LEDSCOPE) prove rtl/led_chain_controller.v --no-config --quiet --clock clk_i=48MHz --reset '!rst_ni' \
	        --part $$part --chain $$chips -P CHIPS=$$chips || exit; \
	done; done

## Remakes traces/ and the manual's pictures.
traces: debug-build
	@$(PACKAGES) $(SIMULATORS) sigrok-cli
	scripts/remake-traces $(LEDSCOPE)

## Installs from the path, from git and from the packaged crates, and runs each outside the checkout.
install-check:
	@$(PACKAGES) iverilog gcc git
	scripts/install-check "$(TARGET)/install-check"

## `make fuzz SECONDS=60` for a short run.
fuzz:
	@$(PACKAGES) g++ gtkwave
	command -v cargo-fuzz || $(CARGO) install --locked cargo-fuzz
	.fuzz/run $(SECONDS)

## Tries each mutant on its own crate's quick tests, and those that survive on those of all crates.
## `make mutants ONLY=rules/timing` takes those whose file or function matches.
MUTANTS = $(CARGO) mutants --workspace --timeout 180 $(if $(ONLY),--re '$(ONLY)')
SLOW_TESTS := properties:: align:: limits:: differential:: pictures:: $(TOOL_TESTS)
mutants:
	command -v cargo-mutants || $(CARGO) install --locked cargo-mutants
	$(MUTANTS) -- --tests -- $(SLOW_TESTS:%=--skip %) || \
		$(MUTANTS) --iterate -- --workspace --tests -- $(SLOW_TESTS:%=--skip %)

debug-build:
	$(CARGO) build --locked -p ledscope

venv:
	@[ "$(VENV)/ready" -nt scripts/requirements.txt ] || { \
		$(PACKAGES) python3-venv libpython3-dev g++ && \
		/usr/bin/python3 -m venv "$(VENV)" && \
		"$(VENV)/bin/pip" install --quiet --requirement scripts/requirements.txt && \
		touch "$(VENV)/ready"; }

node-tools:
	@[ "$(NODE)/ready" -nt scripts/javascript/package.json ] || { \
		{ command -v npm >/dev/null || $(PACKAGES) nodejs npm; } && \
		mkdir -p "$(NODE)" && cp scripts/javascript/package.json "$(NODE)" && \
		npm install --prefix "$(NODE)" --loglevel=error --no-audit --no-fund --ignore-scripts && \
		touch "$(NODE)/ready"; }

# cocotb with ledscope's model: ledscope attach -- make

SIM := icarus
COCOTB_TOPLEVEL := ledscope_chain
COCOTB_TEST_MODULES := test_leds
SIM_BUILD ?= sim_build
CHAIN := $(SIM_BUILD)/ledscope
VERILOG_SOURCES := $(CHAIN)/ledscope_chain.sv
SIM_ARGS += -M $(CHAIN) -m ledscope

include $(shell cocotb-config --makefiles)/Makefile.sim

$(CHAIN)/ledscope_chain.sv:
	ledscope sim-files $(CHAIN)
	cd $(CHAIN) && iverilog-vpi ledscope.c

# `make -f ledscope.mk leds` fails if the simulation breaks the datasheet.
SOURCES ?= testbenches/tb_spi_driver.v
TOP ?= tb_spi_driver

.PHONY: leds
leds: $(SOURCES)
	ledscope sim $^ --top $(TOP) --deny warnings --wave leds.vcd --report leds.html --quiet

"""Drives ledscope_chain from cocotb. Run it with `ledscope attach -- python3 run.py`, or `-- make`."""

from typing import Any

import cocotb
from cocotb.triggers import Timer


@cocotb.test()
async def frame_lights_the_leds(dut: Any) -> None:
    dut.clk_i.value, dut.le_i.value, dut.oe_ni.value = 0, 0, 1
    for bit in reversed(range(16)):
        dut.sdi_i.value = 0xBEEF >> bit & 1
        for level in (1, 0):
            await Timer(50, "ns")
            dut.clk_i.value = level
    dut.le_i.value = 1
    await Timer(50, "ns")
    dut.le_i.value, dut.oe_ni.value = 0, 0
    await Timer(200, "ns")
    assert dut.out_o.value == 0xBEEF

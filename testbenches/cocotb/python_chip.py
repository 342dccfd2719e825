"""A chain of two chips in Python for tb_speed.sv: what `make bench` compares the live model with."""

from typing import Any

import cocotb
from cocotb.triggers import RisingEdge, Timer

BITS = 32
SDO_DELAY_NS = 38


class Chain:
    """Shifts, latches and enables. It has no detection mode, which only makes it faster."""

    def __init__(self, dut: Any) -> None:
        self.dut = dut
        self.register = 0
        self.latch = 0

    def show(self) -> None:
        if self.dut.le.value == 1:
            self.latch = self.register
        self.dut.lit.value = 0 if self.dut.oe_n.value == 1 else self.latch

    async def shift(self) -> None:
        while True:
            await RisingEdge(self.dut.clk)
            self.register = (self.register << 1 | int(self.dut.sdi.value)) % (1 << BITS)
            if self.dut.le.value == 1:
                self.show()
            await Timer(SDO_DELAY_NS, "ns")
            self.dut.sdo.value = self.register >> (BITS - 1)

    async def follow(self, pin: Any) -> None:
        while True:
            await pin.value_change
            self.show()


@cocotb.test()
async def answer(dut: Any) -> None:
    await Timer(1, "ns")
    chain = Chain(dut)
    for task in (chain.shift(), chain.follow(dut.le), chain.follow(dut.oe_n)):
        cocotb.start_soon(task)
    await RisingEdge(dut.done)
    assert dut.frame.value == chain.latch

"""Builds and runs test_leds.py with cocotb 2's runner: ledscope attach -- python3 run.py"""

import subprocess
from pathlib import Path

from cocotb_tools.runner import get_runner

chain = Path("sim_build/ledscope").resolve()
subprocess.run(["ledscope", "sim-files", chain], check=True)
subprocess.run(["iverilog-vpi", "ledscope.c"], cwd=chain, check=True)

runner = get_runner("icarus")
runner.build(
    sources=[chain / "ledscope_chain.sv"], hdl_toplevel="ledscope_chain", always=True
)
runner.test(
    hdl_toplevel="ledscope_chain",
    test_module="test_leds",
    test_args=["-M", str(chain), "-m", "ledscope"],
)

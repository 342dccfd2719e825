#!/usr/bin/env python3
"""Fails if the files of a crate import each other in a cycle, or a folder imports a higher one."""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

CRATES = Path(__file__).resolve().parent.parent / "crates"

# A folder of ledscope-check may import only those before it.
CHECK_LAYERS = [
    "base",
    "expect",
    "setup",
    "record",
    "scan",
    "rules",
    "diagnose",
    "engine",
    "discover",
]

# Such as ("rules", "timing", "clock"). The crate's root is ().
ModulePath = tuple[str, ...]


def flatten(tree: str) -> Iterator[str]:
    """The paths of a `use` tree: `a::{b, c::{d}}` gives `a::b` and `a::c::d`."""
    innermost = re.search(r"([\w:]*)\{([^{}]*)\}", tree)
    if innermost is None:
        yield from (path.strip() for path in tree.split(",") if path.strip())
        return
    prefix, items = innermost.groups()
    paths = ",".join(prefix + item for item in flatten(items))
    yield from flatten(tree[: innermost.start()] + paths + tree[innermost.end() :])


class Crate:
    """The modules of one `src` folder, and what each of them imports."""

    def __init__(self, source: Path) -> None:
        self.files: dict[ModulePath, Path] = {}
        for file in sorted(source.rglob("*.rs")):
            parts = file.relative_to(source).with_suffix("").parts
            if parts == ("main",):
                continue
            self.files[parts[:-1] if parts[-1] in ("lib", "mod") else parts] = file
        self.names = {module: self.read_names(module) for module in self.files}

    def read_names(self, module: ModulePath) -> set[ModulePath]:
        """The items of this crate that a module names, each with its full path."""
        code = self.files[module].read_text()
        code = re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", code)[0]
        code = re.sub(r"//.*", "", code)
        use = r"\buse\s+([^;]+);"
        paths = [path for tree in re.findall(use, code) for path in flatten(tree)]
        paths += re.findall(r"\b\w+(?:::\w+)+", re.sub(use, "", code))

        names = set()
        for path in paths:
            first, *rest = path.split(" as ")[0].split("::")
            if first == "crate":
                start: ModulePath = ()
            elif first == "self":
                start = module
            elif first == "super":
                start = module[:-1]
                while rest[:1] == ["super"]:
                    start, rest = start[:-1], rest[1:]
            elif (*module, first) in self.files:
                start = (*module, first)
            else:
                continue
            names.add((*start, *rest))
        return names

    def home(self, name: ModulePath) -> ModulePath:
        """The module that defines an item, also if the path is that of a re-export."""
        module = name
        while module not in self.files:
            module = module[:-1]
        item = name[len(module) : len(module) + 1]
        for exported in self.names[module]:
            if exported[-1:] == item and exported[:-1] != module:
                return self.home(exported)
        return module

    def imports(self, module: ModulePath) -> set[ModulePath]:
        return {self.home(name) for name in self.names[module]} - {module}

    def show(self, module: ModulePath) -> str:
        return str(self.files[module].relative_to(CRATES))


def cycles(crate: Crate) -> Iterator[str]:
    graph = {module: crate.imports(module) for module in crate.files}
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            cycle = error.args[1][::-1]
        yield "import cycle: " + " -> ".join(map(crate.show, cycle))
        graph[cycle[0]].remove(cycle[1])


def layer_faults(crate: Crate, layers: list[str]) -> Iterator[str]:
    for module in crate.files:
        if not module:
            continue
        if module[0] not in layers:
            yield f"{crate.show(module)} is in none of the layers that this script lists"
            continue
        allowed = layers[: layers.index(module[0]) + 1]
        for imported in sorted(crate.imports(module)):
            if not imported or imported[0] not in allowed:
                yield f"{crate.show(module)} imports {crate.show(imported)}, a higher layer"


def main() -> int:
    faults: list[str] = []
    for source in sorted(CRATES.glob("*/src")):
        crate = Crate(source)
        faults += cycles(crate)
        if source.parent.name == "ledscope-check":
            faults += layer_faults(crate, CHECK_LAYERS)
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())

#!/usr/bin/env python3
"""Fail unless the imports in src/ run one way, and each type's name has one meaning.

A path is followed through `pub use` to the file that defines its item. Tests are left out.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "src"
# A module may import from the rows above its own, and from no other module in its row.
LAYERS = [
    ["error"],
    ["problem"],
    ["builder", "options", "arena", "sort"],
    ["persist", "verify"],
    ["harmony", "simd"],
    ["front", "schedule"],
    ["bound"],
    ["replan", "search"],
    ["exact"],
    ["auto", "published"],
    ["method"],
    ["solver"],
    ["host"],
    ["io"],
    ["document"],
    ["ffi"],
]
LAYER = {name: number for number, row in enumerate(LAYERS) for name in row}

Name = tuple[str, ...]


def code_of(file: Path) -> str:
    text = re.sub(r"^#\[cfg\(test\)\]\nmod \w+ \{.*?^\}", "", file.read_text(), flags=re.M | re.S)
    return re.sub(r"^\s*//.*", "", text, flags=re.M)


def expand(tree: str) -> Iterator[str]:
    """`a::{b, c::d}` gives `a::b` and `a::c::d`."""
    prefix, brace, rest = tree.strip().partition("{")
    if not brace:
        yield from filter(None, [prefix])
        return
    depth, start = 0, 0
    for at, letter in enumerate(rest):
        depth += (letter == "{") - (letter == "}")
        if (letter == "," and depth == 0) or depth < 0:
            yield from (prefix + branch for branch in expand(rest[start:at]))
            start = at + 1


class Crate:
    def __init__(self, root: Path, files: list[Path]) -> None:
        names = {tuple(file.relative_to(root).with_suffix("").parts): file for file in files if file.stem != "tests"}
        self.files = {name[:-1] if name[-1] in ("mod", "lib", "main") else name: file for name, file in names.items()}
        self.code = {module: code_of(file) for module, file in self.files.items()}
        self.exports: dict[Name, Name] = {}
        self.imports: dict[Name, list[Name]] = defaultdict(list)
        for module, code in self.code.items():
            statement = re.compile(r"\b(pub(?:\([\w: ]+\))? )?use ([^;]+);")
            for public, tree in statement.findall(code):
                for path, _, alias in (branch.partition(" as ") for branch in expand(tree)):
                    target = self.absolute(module, path)
                    if target and public:
                        self.exports[(*module, alias or target[-1])] = target
                    elif target:
                        self.imports[module].append(target)
            for path in re.findall(r"\b[a-z_]+(?:::\w+)+", statement.sub("", code)):
                self.imports[module] += filter(None, [self.absolute(module, path)])

    def absolute(self, module: Name, path: str) -> Name | None:
        """None for a path that leaves the crate, or begins at an imported name."""
        first, *rest = path.removesuffix("::self").split("::")
        if first == "crate":
            return tuple(rest)
        if first == "super":
            return self.absolute(module[:-1], "::".join(rest if rest[:1] == ["super"] else ["self", *rest]))
        if first == "self":
            return (*module, *rest)
        return (*module, first, *rest) if (*module, first) in self.files else None

    def home(self, path: Name) -> Name:
        """The module that defines what `path` names."""
        length = max(length for length in range(len(path) + 1) if path[:length] in self.files)
        exported = self.exports.get(path[: length + 1])
        return self.home(exported) if exported else path[:length]

    def cycles(self) -> Iterator[str]:
        graph = {module: set(map(self.home, paths)) - {module} for module, paths in self.imports.items()}
        while True:
            try:
                TopologicalSorter(graph).prepare()
                return
            except CycleError as error:
                cycle = error.args[1]
                yield "an import cycle: " + " <- ".join(self.show(module) for module in cycle)
                graph[cycle[1]].discard(cycle[0])

    def layer_faults(self) -> Iterator[str]:
        for module, paths in self.imports.items():
            for path in paths if module else []:
                own, other = module[0], path[0]
                if own not in LAYER:
                    yield f"{self.show(module)} is in no layer"
                elif other not in LAYER:
                    yield f"{self.show(module)} takes {other} from the crate's root, not from its module"
                elif other != own and LAYER[other] >= LAYER[own]:
                    yield f"{self.show(module)} may not import from {other}"

    def types(self) -> Iterator[tuple[str, str]]:
        """Associated types are indented, and are left out."""
        pattern = r"^(?: *(?:pub\S* )?(?:struct|enum|trait)|(?:pub\S* )?type) (\w+)"
        for module, code in self.code.items():
            yield from ((name, self.show(module)) for name in re.findall(pattern, code, re.M))

    def show(self, module: Name) -> str:
        return str(self.files[module].relative_to(SOURCE.parent))


def main() -> None:
    program = SOURCE / "bin/shoptune"
    library = Crate(SOURCE, [file for file in sorted(SOURCE.rglob("*.rs")) if program not in file.parents])
    binary = Crate(program, sorted(program.rglob("*.rs")))
    homes = defaultdict(list)
    for name, file in [*library.types(), *binary.types()]:
        homes[name].append(file)
    repeats = [f"{name} is defined in {' and '.join(files)}" for name, files in homes.items() if len(files) > 1]
    faults = sorted({*library.layer_faults(), *library.cycles(), *binary.cycles(), *repeats})
    if faults:
        sys.exit("\n".join(faults))
    print(f"{len(library.files) + len(binary.files)} files import one way, and {len(homes)} types have a name each.")


if __name__ == "__main__":
    main()

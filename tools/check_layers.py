"""Checks, by their includes, that folders use only those below them. Usage: check_layers.py ROOT"""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# The public headers come first. Each folder of src/ may use itself and those before it.
CORE = ["hairpin", "math", "world", "motion", "route", "predict", "rules", "plan", "track", "pilot"]
LAYERS = [*CORE, "sim", "io", "report", "run"]

# The core is portable to a computer with no operating system, so it has only these of C11.
CORE_SYSTEM_HEADERS = {
    *("assert.h", "ctype.h", "float.h", "inttypes.h", "limits.h", "math.h", "stdalign.h"),
    *("stdarg.h", "stdatomic.h", "stdbool.h", "stddef.h", "stdint.h", "stdio.h", "stdlib.h"),
    *("string.h", "immintrin.h", "arm_neon.h"),
    "simde/x86/avx512.h",  # in place of immintrin.h, in one test build
}
INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)')
OPENS_FILE = re.compile(r"\b(fopen|freopen|fdopen|opendir|mkdir)\s*\(")


def included_layer(source: Path, name: str, root: Path) -> str | None:
    """The folder that an include leads to, by any spelling; None for a system header."""
    for folder in source.parent, root / "src", root / "include":
        target = Path(os.path.normpath(folder / name))
        if target.is_file() and target.is_relative_to(root):
            parts = target.relative_to(root).parts
            return parts[1] if parts[0] in ("src", "include") else parts[0]
    return None


def faults_in(source: Path, layer: str, root: Path) -> Iterator[tuple[int, str]]:
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    for number, line in enumerate(source.read_text().splitlines(), 1):
        if "io" not in allowed and OPENS_FILE.search(line):
            yield number, f"{layer} may not open files"
        if not (include := INCLUDE.match(line)):
            continue
        bracket, name = include.groups()
        used = included_layer(source, name, root)
        if used and used not in allowed:
            yield number, f"{layer} may not use {used} ({name})"
        elif not used and bracket == '"':
            yield number, f"{name} is not a file of the project"
        elif not used and layer in CORE and name not in CORE_SYSTEM_HEADERS:
            yield number, f"the core may not use <{name}>"


def faults(root: Path) -> Iterator[str]:
    sources = [
        path
        for top in ("include", "src")
        for path in sorted((root / top).rglob("*"))
        if path.suffix in (".c", ".h", ".def")
    ]
    if not sources:
        yield f"{root}: has no sources"
    for source in sources:
        name = source.relative_to(root)
        layer = name.parts[1]
        if layer in LAYERS:
            yield from (f"{name}:{line}: {why}" for line, why in faults_in(source, layer, root))
        else:
            yield f"{name}: {layer} has no place in LAYERS of {Path(__file__).name}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]).resolve())) or 0)

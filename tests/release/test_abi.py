"""Today's headers and shared libraries against a release's headers. It needs `make tests`."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

OLD = Path(__file__).parent / "6131571/include"


def compile_c(headers, source, *options):
    includes = "".join(f"#include <hairpin/{path.name}>\n" for path in OLD.glob("hairpin/*.h"))
    command = ["cc", "-std=c11", "-I", headers, "-x", "c", "-", *options]
    return subprocess.run(
        command, input=includes + source, capture_output=True, text=True, check=False
    )


def expanded(headers):
    return compile_c(headers, "", "-E", "-P").stdout


def structs(text):
    """The declarations of each struct's fields."""
    found = re.findall(r"typedef struct (hp_\w+) \{([^{}]*)\}", text)
    return {name: [line.strip() for line in body.split(";")[:-1]] for name, body in found}


def names_in(declarations):
    plain = (re.sub(r"\(\*(\w+)\).*", r" \1", line, flags=re.DOTALL) for line in declarations)
    return re.findall(r"(\w+)(?:\[[^]]*\])*(?:,|$)", ",".join(plain))


def layout(headers, folder):
    """The offset and the size of each field, the size of each struct, and each constant."""
    text = expanded(headers)
    facts = {name: f"{name}, 0" for name in re.findall(r"\b(HP_[A-Z_]+) = ", text)}
    members = {name: names_in(lines) for name, lines in structs(text).items()}
    members["hp_settings"] = re.findall(r"union \{ hp_\w+_settings (\w+);", text)
    for name, fields in members.items():
        facts[name] = f"_Alignof({name}), sizeof({name})"
        for field in fields:
            facts[f"{name}.{field}"] = f"offsetof({name}, {field}), sizeof((({name} *)0)->{field})"
    lines = "".join(f'show("{name}", {fact});\n' for name, fact in facts.items())
    show = 'static void show(char *name, long a, long b) { printf("%s %ld %ld\\n", name, a, b); }'
    source = f"#include <stdio.h>\n{show}\nint main(void) {{\n{lines}}}"
    built = compile_c(headers, source, "-o", folder / "layout")
    assert built.returncode == 0, built.stderr
    rows = map(str.split, subprocess.check_output(folder / "layout", text=True).splitlines())
    return {name: (int(offset), int(size)) for name, offset, size in rows}


def grows(name):
    """The library allocates a request, and a group of settings has room of its own."""
    return re.fullmatch(r"hp_\w+_(request|settings)|hp_settings\.\w+", name)


def layout_faults(old, new):
    for name, fact in old.items():
        grew = grows(name) and name in new and new[name][0] == fact[0]
        if new.get(name) != fact and not grew and not name.endswith(".reserved"):
            yield f"{name} was {fact}, and is {new.get(name)}"
    # An old program zeroes `reserved`, but may leave anything in the padding between fields.
    for name in new.keys() - old.keys():
        owner = name.partition(".")[0]
        if owner in old and owner != "hp_settings" and not grows(owner):
            first, size = old.get(f"{owner}.reserved", (0, 0))
            if not first <= new[name][0] <= first + size - new[name][1]:
                yield f"{name} is not within the old reserved field"


def type_faults(headers):
    """Declares the old functions, and the types of the old fields, again after `headers`."""
    text = expanded(OLD)
    source = "".join(re.findall(r'__attribute__\(\(visibility\("default"\)\)\)[^;]*;', text))
    for name, lines in structs(text).items():
        source += f"struct old_{name} {{ {'; '.join(lines)}; }};\n"
        for field in set(names_in(lines)) - {"reserved"}:
            old, new = (f"__typeof__((({t} *)0)->{field})" for t in (f"struct old_{name}", name))
            source += f'_Static_assert(__builtin_types_compatible_p({old}, {new}), "{field}");\n'
    errors = compile_c(headers, source, "-fsyntax-only").stderr
    return re.findall(r"error: .*", errors)


def faults(headers, folder):
    return [*layout_faults(layout(OLD, folder), layout(headers, folder)), *type_faults(headers)]


def test_layouts_and_types_are_kept(root, tmp_path):
    assert faults(root / "include", tmp_path) == []


@pytest.mark.parametrize(
    "file, old, new, fault",
    [
        ("vehicle.h", "uint64_t reserved[3]", "uint64_t reserved[4]", "hp_state was"),
        ("vehicle.h", "double length, width;", "double width, length;", "hp_vehicle.width was"),
        ("vehicle.h", "bool no_slip;", "bool no_slip, towing;", "towing is not within"),
        ("obstacle.h", "double mass;", "int64_t mass;", "mass"),
        ("map.h", "HP_LIGHT_RED = 3", "HP_LIGHT_RED = 7", "HP_LIGHT_RED was"),
        ("pilot.h", "pilot, double time)", "pilot, float time)", "hp_pilot_plan_is_due"),
        ("settings/guard.def", "HP_REAL(horizon", "HP_REAL(a,,,,,) HP_REAL(horizon", "horizon was"),
        ("settings/all.def", '#include "hairpin/settings/pilot.def"', "", "hp_settings.drive was"),
    ],
)
def test_a_break_is_found(tmp_path, file, old, new, fault):
    header = shutil.copytree(OLD, tmp_path / "include") / "hairpin" / file
    header.write_text(header.read_text().replace(old, new))
    assert fault in "\n".join(faults(tmp_path / "include", tmp_path))


@pytest.mark.parametrize("library", ["libhairpin.so.0", "libhairpin-sim.so.0"])
def test_every_function_is_still_exported(root, run, library):
    headers = [h for h in OLD.glob("hairpin/*.h") if h.name != "sim.h" or "sim" in library]
    text = "".join(header.read_text() for header in headers)
    declared = set(re.findall(r"^HP_API [^(;]*?(\w+)\(", text, re.MULTILINE))
    path = root / "build" / library
    exported = run("nm", "-D", "--defined-only", "--format=just-symbols", path).split()
    assert "hp_pilot_step" in declared and declared <= set(exported)
    assert f"soname: [{library}]" in run("readelf", "-d", path)

import ctypes
import re
from typing import get_args

import hairpin
from hairpin import _abi, _errors, _lanes, _status, _struct


def test_every_mirror_matches_its_header(root, run):
    facts = [f"HP_TRAJECTORY_CAPACITY == {_abi.TRAJECTORY_CAPACITY}"]
    for name, struct in _struct.MIRRORS.items():
        facts.append(f"sizeof({name}) == {ctypes.sizeof(struct)}")
        for field, kind in struct._fields_:
            if field == "reserved":
                continue
            member = f"(({name} *)0)->{field.lstrip('_')}"
            facts += [
                f"offsetof({name}, {field.lstrip('_')}) == {getattr(struct, field).offset}",
                f"sizeof({member}) == {ctypes.sizeof(kind)}",
                f"_Generic({member}, double: 1, default: 0) == {int(kind is ctypes.c_double)}",
            ]
    for prefix, words in [
        ("HP_SOURCE", _status.SOURCES),
        ("HP_FAULT", hairpin.faults()),
        ("HP_LIGHT", get_args(_lanes.Color)),
        ("HP_MARKING", get_args(_lanes.Marking)),
        ("HP_LANE", get_args(_lanes.LaneKind)),
        ("HP_PRIORITY", get_args(_lanes.Priority)),
    ]:
        facts += [f"{prefix}_{word.upper()} == {i}" for i, word in enumerate(words)]
    header = (root / "include/hairpin/pilot.h").read_text()
    assert len(hairpin.faults()) == len(re.findall(r"HP_FAULT_\w+ = ", header))
    facts.append(f"HP_MAX_HYPOTHESES == {_abi.MAX_HYPOTHESES}")
    facts += [f"HP_TURN_{w.upper()} == {1 << i}" for i, w in enumerate(get_args(_lanes.Turn))]
    facts += [f"HP_USER_{user.name} == {user.value}" for user in hairpin.RoadUser]
    facts += [f"HP_OBSTACLE_{kind.name} == {kind.value}" for kind in hairpin.ObstacleType]
    statuses = ["ARGUMENT", "MEMORY", "INPUT", "OUTPUT", "NO_ROUTE", "INVALID_START"]
    for name, (status, error) in zip(statuses, _errors.BY_STATUS.items(), strict=True):
        assert error.__name__.upper() == name.replace("_", "") + "ERROR"
        facts.append(f"HP_ERROR_{name} == {status}")
    source = "".join(f'#include "{header}"\n' for header in root.glob("include/hairpin/*.h"))
    source += "".join(f'_Static_assert({fact}, "{fact}");\n' for fact in facts)
    run("cc", "-fsyntax-only", "-I", root / "include", "-x", "c", "-", input=source)

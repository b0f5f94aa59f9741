"""Lists the public names of the installed package, as JSON, with the parameters of each."""

import inspect
import json
from typing import Any

import hairpin


def parameters(thing: Any) -> list[str]:
    """Each name, after "*" if it is keyword-only, and before "=" if it is optional."""
    try:
        listed = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        "*" * (p.kind is p.KEYWORD_ONLY) + p.name + "=" * (p.default is not p.empty)
        for p in listed
        if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    ]


def public_api() -> dict[str, list[str]]:
    api = {}
    for name in hairpin.__all__:
        thing = getattr(hairpin, name)
        api[name] = parameters(thing)
        for base in getattr(thing, "__mro__", ()):
            if base.__module__.startswith("hairpin"):
                for member in {*vars(base), *inspect.get_annotations(base)}:
                    if not member.startswith("_"):
                        api[f"{name}.{member}"] = parameters(getattr(thing, member, None))
    return api


if __name__ == "__main__":
    rows = (f"{json.dumps(name)}: {json.dumps(row)}" for name, row in sorted(public_api().items()))
    print("{\n" + ",\n".join(rows) + "\n}")

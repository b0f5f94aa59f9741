"""Reads the manual's blocks of code, and follows a guide as its reader would."""

import re
import subprocess
import textwrap
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
SAVE_AS = re.compile(r"Save\s+this\s+as\s+`([^`]+)`:\s*\Z")
# These build Hairpin or install packages, which is done before the tests.
SET_UP = re.compile(r"^(make|pip|cmake -S \.) .*", re.MULTILINE)


class Block(NamedTuple):
    language: str
    text: str
    file: str | None  # the name that the page tells its reader to save it under


def blocks(page):
    text = page.read_text()
    for found in FENCE.finditer(text):
        named = SAVE_AS.search(text[: found.start()])
        yield Block(found[1], textwrap.dedent(found[2]), named and named[1])


def run_script(script, folder, environment):
    return subprocess.run(
        ["bash", "-eo", "pipefail", "-c", script],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )


def follow(page, folder, build, environment=None):
    """Saves the page's files and runs its commands, in order, in a stand-in for a built checkout.

    Gives all that the commands printed.
    """
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "build").symlink_to(build)
    for name in ("examples", "include", "tests"):
        (folder / name).symlink_to(ROOT / name)
    printed = ""
    for block in blocks(page):
        if block.file:
            (folder / block.file).write_text(block.text)
        elif block.language == "sh":
            script = SET_UP.sub("", block.text.replace("\\\n", " "))
            done = run_script(script, folder, environment)
            assert done.returncode == 0, f"{page.name}:\n{script}{done.stdout}{done.stderr}"
            printed += done.stdout
    return printed

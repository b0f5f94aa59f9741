"""A file and those that it names, packed for a worker that has another disk."""

import codecs
import hashlib
import json
import os
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import yaml

from ._errors import InputError

_FILE_NAME = re.compile(r"[^\0\n]{1,4096}\.[A-Za-z][A-Za-z0-9]*")
_PROJECTOR = "map_projector_info.yaml"  # Autoware keeps it beside a Lanelet2 map


@dataclass(frozen=True)
class Parcel:
    """File N unpacks as N/NAME, and the YAML files in the parcel name it so."""

    paths: tuple[str, ...]
    places: tuple[str, ...]
    contents: tuple[bytes, ...]
    digest: str

    def unpack(self, folder: Path) -> Path:
        """Gives the path of the first file."""
        for place, content in zip(self.places, self.contents, strict=True):
            target = folder / place
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(zlib.decompress(content))
        return folder / self.places[0]

    def restore_paths(self, message: str, folder: Path) -> str:
        """Puts the sender's paths into a message about the unpacked files."""
        return re.sub(
            re.escape(str(folder)) + r"/(?:\d+/\.\./)*(\d+)/",
            lambda found: os.path.join(os.path.dirname(self.paths[int(found[1])]), ""),
            message,
        )


def _place(index: int, path: str) -> str:
    return f"{index}/{os.path.basename(path)}"


def pack(path: str) -> Parcel:
    paths, contents, digest = [path], [], hashlib.sha256()
    places: dict[int, str] = {}
    for index, current in enumerate(paths):  # it grows as files name others
        places.setdefault(index, _place(index, current))
        projector = os.path.join(os.path.dirname(current), _PROJECTOR)
        if current.lower().endswith((".osm", ".osm.gz")) and os.path.isfile(projector):
            places[len(paths)] = _place(index, projector)
            paths.append(projector)
        try:
            content = Path(current).read_bytes()
        except OSError as error:
            raise InputError(f"{current}: {error.strerror}") from None
        if current.lower().endswith((".yaml", ".yml")):
            content = _redirect(content, os.path.dirname(current), paths)
        contents.append(zlib.compress(content, 1))
        digest.update(os.fsencode(os.path.basename(current)) + hashlib.sha256(content).digest())
    return Parcel(
        tuple(paths), tuple(places[i] for i in sorted(places)), tuple(contents), digest.hexdigest()
    )


def _values(text: str) -> Iterator[tuple[str, int, int]]:
    """The values that could name a file, and where they stand. The C reader reports bad YAML."""
    key, is_key = None, False
    try:
        for token in yaml.scan(text):
            if isinstance(token, yaml.ScalarToken) and is_key:
                key = token.value
            elif isinstance(token, yaml.ScalarToken) and key not in ("name", "description"):
                yield token.value, token.start_mark.index, token.end_mark.index
            is_key = isinstance(token, yaml.KeyToken)
    except yaml.YAMLError:
        return


def _decode(content: bytes) -> str:
    """As the C reader does: docs/formats.md has the rules."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", errors="replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    for start, encoding in (1, "utf-16-le"), (0, "utf-16-be"):
        if content[start:4096:2].count(0) > min(len(content), 4096) / 4:
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        is_marked = content.startswith(codecs.BOM_UTF8)
        return content.decode("utf-8-sig" if is_marked else "cp1252", errors="replace")


def _redirect(content: bytes, folder: str, paths: list[str]) -> bytes:
    """Adds the files that a YAML text names to `paths`, and points the text at their places."""
    text = _decode(content)
    pieces, done = [], 0
    # PyYAML refuses tabs in places where libyaml takes them.
    for value, start, end in _values(text.replace("\t", " ")):
        named = os.path.join(folder, value)
        if not os.path.exists(named):  # it may have been written on Windows
            named = os.path.join(folder, value.replace("\\", "/"))
        if not _FILE_NAME.fullmatch(value) or not os.path.isfile(named):
            continue
        index = next((i for i, p in enumerate(paths) if os.path.samefile(p, named)), len(paths))
        if index == len(paths):
            paths.append(named)
        place = json.dumps("../" + _place(index, paths[index]), ensure_ascii=False)
        pieces += [text[done:start], place]
        done = end
    return "".join([*pieces, text[done:]]).encode() if pieces else content

"""What SUMO alone decides, kept between runs: the traffic's rate, and its own driver's results."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

import libsumo


class Cache:
    """One JSON file for the given inputs. Without a folder, it keeps nothing."""

    def __init__(self, folder: Path | None, files: list[Path], *choices: object) -> None:
        digest = hashlib.sha256(repr((libsumo.__version__, choices)).encode())
        for path in (*files, *sorted(Path(__file__).parent.glob("*.py"))):
            digest.update(path.read_bytes())
        self._path = folder / f"{digest.hexdigest()[:24]}.json" if folder else None
        self.values: dict[str, Any] = self._read()

    def _read(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._path.read_text())) if self._path else {}
        except (OSError, ValueError):
            return {}

    def save(self) -> None:
        if self._path:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            draft = self._path.with_suffix(f".{os.getpid()}")
            draft.write_text(json.dumps(self._read() | self.values))
            draft.replace(self._path)

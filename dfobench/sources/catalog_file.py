"""A file of the catalog, of which only the tables that are asked for are parsed."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from dfobench.files.toml_file import read_toml

# In the catalog, the heading of each problem begins a line, and no other line begins with [.
_HEADING = re.compile(r"(?m)^\[([\w-]+)\]")


@cache
def table_texts(path: Path) -> dict[str, str]:
    """The text under each heading. To parse all the files would take a third of a short campaign's time."""
    _, *parts = _HEADING.split(path.read_text(encoding="utf-8"))
    return dict(zip(parts[::2], parts[1::2], strict=True))


@cache
def read_table(path: Path, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(table_texts(path)[name])
    except tomllib.TOMLDecodeError:
        entries: dict[str, Any] = read_toml(path)[name]  # which names the file and the line of a fault
        return entries

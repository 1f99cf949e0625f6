"""The one place where users' text files are opened and decoded."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from dfobench.core.errors import InputError, shorten

MOST_TOML_BYTES = 2 * 2**20

# [1,5, 2,5] is valid TOML for four whole numbers, and is far more likely meant as two.
_DECIMAL_COMMAS = re.compile(r"(?m)^[\w. ]{1,80}= *\[(?=[^\]\n]*\d,\d)(?=[^\]\n]*, +[-\di])[-\d,einf ]+\]")

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(raw) > most_bytes:
        raise InputError(f"{path} is larger than the limit of {most_bytes // 2**20} MiB")
    return raw


def decode(raw: bytes, path: Path, python: bool = False) -> str:
    """Text with Unix line ends, from UTF-8, UTF-16, UTF-32 or what a Python file declares."""
    declared = re.match(rb"(?:.*\n)?[ \t]*#.*coding[:=][ \t]*([-\w.]+)", raw) if python else None
    try:
        text = raw.decode(declared[1].decode() if declared else _encoding(raw))
    except LookupError as error:
        raise InputError(f"{path}: {error}") from None
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 or UTF-16 text. Save the file as UTF-8.") from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero beside each ASCII character.
    if raw[1:4:2] == b"\0\0":
        return "utf-16-le"
    return "utf-16-be" if raw[0:4:2] == b"\0\0" else "utf-8"


def read_toml(path: Path) -> dict[str, Any]:
    text = decode(read_bytes(path, MOST_TOML_BYTES), path)
    if re.search(r"(?m)^[ \t\[]*(?:[\w\"'-]+ *\. *){32}", text):  # tomllib is quadratic in a key's parts
        raise InputError(f"{path}: a key is nested more than 32 deep")
    if commas := _DECIMAL_COMMAS.search(text):
        raise InputError(
            f"{path}: {shorten(commas[0].strip())} seems to have decimal commas. "
            "Write decimals with a point, or space all the items of the list alike."
        )
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: lists or tables are nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid TOML: {error}{_offending_line(text, str(error))}") from None


def _offending_line(text: str, complaint: str) -> str:
    place = re.search(r"at line (\d+)", complaint)
    if not place:
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip()
    hints = (
        ("[\u201c\u201d\u2018\u2019]", "Use straight quotes."),
        ("\u00a0", "It holds a no-break space: use a plain one."),
        (r"=\s*-?\d+,\d", "Write decimals with a point."),
        (r"\[[^\"]*;", "Separate the items of a list with commas, and write decimals with a point."),
        (r'".*\\', "Write a path with / or in single quotes."),
    )
    hint = next((advice for pattern, advice in hints if re.search(pattern, line)), "")
    return f"\n  {shorten(line)}\n{hint}".rstrip()


def fold_keys(table: dict[str, Any], where: str) -> dict[str, Any]:
    """The table with its keys in lower case and with _ for -, as people type either."""
    folded: dict[str, Any] = {}
    for key, value in table.items():
        name = key.strip().lower().replace("-", "_")
        if name in folded:
            raise InputError(f"{where}: the key {name!r} is given twice")
        folded[name] = value
    return folded

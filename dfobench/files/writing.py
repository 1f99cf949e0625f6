"""Write a file whole or not at all, and never over one of the user's unless they named it."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from dfobench.core.errors import InputError, shorten
from dfobench.files.authorship import is_ours


def write_own_files(contents: Mapping[Path, str | bytes]) -> list[Path]:
    """Write files whose names we chose. If one would replace a file of the user's, none is written."""
    check_replaceable(contents)
    return [write_file(path, content) for path, content in contents.items()]


def check_replaceable(contents: Mapping[Path, str | bytes]) -> None:
    """Refuse if one of these paths holds anything but an earlier version of its content."""
    in_the_way = [
        str(path)
        for path, content in contents.items()
        if os.path.lexists(path) and not is_ours(path, _as_bytes(content))
    ]
    if in_the_way:
        names = shorten(", ".join(in_the_way), 1000)
        them = "it" if len(in_the_way) == 1 else "them"
        raise InputError(
            f"{names} would be written over, and dfobench does not recognise {them} as its own. "
            f"Move {them} away, or choose another place with --out."
        )


def write_file(path: Path, content: str | bytes) -> Path:
    """Write a draft beside `path`, then rename it: a failure leaves the old file as it was.

    It replaces whatever is there, and so is for a path that the user named. Missing folders are made, and
    text is saved as UTF-8. Returns `path`.
    """
    return write_pieces(path, [content])


def write_pieces(path: Path, pieces: Iterable[str | bytes]) -> Path:
    """As `write_file`, for a content that is too large to hold at once."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.writelines(map(_as_bytes, pieces))
        draft.replace(path)
    except OSError as error:
        reason = f"{error.filename} is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write {path}: {reason}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
    return path


def _as_bytes(content: str | bytes) -> bytes:
    return content.encode(errors="backslashreplace") if isinstance(content, str) else content

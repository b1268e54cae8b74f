"""Files are written whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from mcimp.problems import StudyError, listing

File = str | os.PathLike[str]


def ending(path: File, known: tuple[str, ...]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise StudyError(f"{path} cannot be written: its name must end in one of {listing(known)}.")
    return suffix


def _in_use(path: Path) -> str:
    return f"{path} is open in Excel or is write-protected. Close it and try again, or choose another name with -o."


def check_target(path: Path, sources: Iterable[Path]) -> None:
    try:
        if not path.parent.is_dir():
            raise StudyError(f"{path} cannot be written: there is no folder {path.parent}.")
        if not path.exists():
            return
    except OSError as error:
        raise StudyError(f"{path} cannot be written: {error.strerror}.") from None
    if not path.is_file():
        raise StudyError(f"{path} cannot be written: it is not a file. Choose another name with -o.")
    if any(source.exists() and path.samefile(source) for source in sources):
        raise StudyError(f"{path} is the input, and is never written over. Choose another name with -o.")
    # Only Windows refuses by itself; elsewhere the sign is the office program's lock file.
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.name != "nt" and os.path.exists(path.with_name(lock)):  # noqa: PTH110 (never raises)
            raise StudyError(f"{_in_use(path)} If it is not open, delete {lock}.")


def save(file: File, data: bytes, sources: Iterable[Path], replace: bool = True) -> None:
    path = Path(file)
    check_target(path, sources)
    draft = path.resolve().with_name(f".mcimp-{secrets.token_hex(4)}.tmp")
    try:
        if not replace and path.exists() and path.read_bytes() not in (b"", data):
            raise StudyError(
                f"{path} exists and may hold your typing. Choose another name, or replace it with --force."
            )
        draft.write_bytes(data)
        draft.replace(path.resolve())
    except PermissionError:
        raise StudyError(_in_use(path)) from None
    except OSError as error:
        raise StudyError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()

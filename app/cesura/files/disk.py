"""Reading and writing whole files, with errors that name the file."""

import contextlib
import errno
import os
import shutil
import sys
import time
import uuid
from pathlib import Path

from cesura.errors import FileError
from cesura.files.limits import MAX_FILE_SIZE, check_size

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EROFS: "the disk is read-only",
    errno.EISDIR: "this is a folder, not a file",
}
_HELD = "it is open in another program"
_PAUSES = (0, 0.05, 0.1, 0.2)


def read_file(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise FileError(path, _CAUSES[errno.EISDIR])
        check_size(path.stat().st_size, str(path))
        with path.open("rb") as stream:
            data = stream.read(MAX_FILE_SIZE + 1)
    except FileNotFoundError:
        raise FileError(path, "there is no such file") from None
    except OSError as error:
        is_held = isinstance(error, PermissionError) and sys.platform == "win32"
        cause = f"{_HELD}, or you may not read it" if is_held else _cause(error)
        raise FileError(path, f"cannot be read: {cause}") from error
    check_size(len(data), str(path))
    return data


def write_atomically(path: Path, data: bytes) -> None:
    """Whatever happens, even a kill or a full disk, `path` is the old file or the new, whole."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:100]}.{uuid.uuid4().hex[:8]}.part")
    try:
        if target.is_dir():
            raise FileError(path, f"cannot be written: {_CAUSES[errno.EISDIR]}")
        if target.exists() and not os.access(target, os.W_OK):
            raise FileError(path, "cannot be written: the file is read-only")
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        _replace(draft, target, path)
    except FileNotFoundError:
        raise FileError(path, "cannot be written: its folder does not exist") from None
    except PermissionError as error:
        raise FileError(path, "cannot be written: the folder is read-only") from error
    except OSError as error:
        raise FileError(path, f"cannot be written: {_cause(error)}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _replace(draft: Path, target: Path, name: Path) -> None:
    """Windows refuses while either file is open, if only for a moment in a virus scanner."""
    for pause in _PAUSES:
        time.sleep(pause)
        with contextlib.suppress(PermissionError):
            draft.replace(target)
            return
    cause = f"{_HELD}; close it there" if sys.platform == "win32" else "you may not replace it"
    raise FileError(name, f"cannot be written: {cause}")


def _cause(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0) or (error.strerror or str(error)).lower()

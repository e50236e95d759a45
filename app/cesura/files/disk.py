"""Reading and writing whole files, with errors that name the file."""

import contextlib
import errno
import os
import shutil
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
        raise FileError(path, f"cannot be read: {_cause(error)}") from error
    check_size(len(data), str(path))
    return data


def write_atomically(path: Path, data: bytes) -> None:
    """Whatever happens, even a kill or a full disk, `path` is the old file or the new, whole."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:100]}.{uuid.uuid4().hex[:8]}.part")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise FileError(path, "cannot be written: the file is read-only")
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except FileNotFoundError:
        raise FileError(path, "cannot be written: its folder does not exist") from None
    except PermissionError as error:
        raise FileError(path, "cannot be written: the folder is read-only or in use") from error
    except OSError as error:
        raise FileError(path, f"cannot be written: {_cause(error)}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _cause(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0) or (error.strerror or str(error)).lower()

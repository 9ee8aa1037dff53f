"""Writing a file that appears under its name only when it is complete."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from ._context import Path


def check_target(source: Path, target: Path, force: bool) -> None:
    if os.path.exists(target) and os.path.samefile(source, target):
        raise ValueError(f"{os.fspath(target)} is the input itself")
    if os.path.exists(target) and not os.path.isfile(target):
        raise ValueError(f"{os.fspath(target)} is not a regular file")
    if os.path.lexists(target) and not force:
        raise FileExistsError(errno.EEXIST, "exists (force=True replaces it)", os.fspath(target))


def folder_beside(target: Path) -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(
        prefix=".cobz-", dir=os.path.dirname(os.path.abspath(target))
    )


def _sync_folder(path: str) -> None:
    """The caller may remove the source next. Not every folder can be opened or synced."""
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def open_draft(source: Path, target: Path, force: bool) -> Iterator[IO[bytes]]:
    """A file that becomes `target`, with the mode and times of `source`, unless the body fails."""
    check_target(source, target, force)
    with folder_beside(target) as folder, open(os.path.join(folder, "draft"), "wb") as draft:
        yield draft
        draft.flush()
        shutil.copystat(source, draft.name)
        os.fsync(draft.fileno())
        check_target(source, target, force)
        os.replace(draft.name, target)
        _sync_folder(os.path.dirname(folder))

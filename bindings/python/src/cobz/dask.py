"""Compressing by shards and reading by blocks, on any Dask scheduler.

Every worker needs this package and libcobz, and must see the files under the same paths.
"""

import itertools
import os
import shutil
from typing import Any

import dask
import dask.dataframe

from . import _files, _table
from ._context import Error, Path
from ._draft import check_target, folder_beside, open_draft

__all__ = ["compress", "read"]

# Since 2023 Dask takes every column of objects for text, and would turn Decimals into strings.
_KEEP_OBJECTS = {"dataframe.convert-string": False}


def _for_workers(options: dict[str, Any]) -> dict[str, Any]:
    """Workers have their own current folder, and Dask runs a task on each core already."""
    options = {"threads": 1, **options}
    for name in "copybook", "model", "include":
        value = options.get(name)
        if isinstance(value, (list, tuple)):
            options[name] = [os.path.abspath(path) for path in value]
        elif value is not None:
            options[name] = os.path.abspath(value)
    return options


def _compress_shard(source: str, folder: str, shard: int, shards: int, **options: Any) -> str:
    part = os.path.join(folder, str(shard))
    _files.compress(source, part, shard=f"{shard}/{shards}", force=True, **options)
    return part


def _version_of(path: str) -> tuple[int, int]:
    status = os.stat(path)
    return status.st_size, status.st_mtime_ns


def _join(
    source: str, version: tuple[int, int], parts: list[str], target: str, force: bool
) -> None:
    # Shards of a file that grew in between would not meet.
    if _version_of(source) != version:
        raise Error(f"{source}: it changed while it was read")
    with open_draft(source, target, force) as draft:
        for path in parts:
            with open(path, "rb") as part:
                shutil.copyfileobj(part, draft)


def compress(
    source: Path, target: Path, *, shards: int, force: bool = False, **options: Any
) -> None:
    """As cobz.compress, with a task for each of so many shards, and a last one to join them."""
    if shards < 1:
        raise ValueError("shards must be at least 1")
    source, target = os.path.abspath(source), os.path.abspath(target)
    options = _for_workers(options)
    check_target(source, target, force)
    with folder_beside(target) as folder:
        parts = [
            dask.delayed(_compress_shard)(source, folder, shard, shards, **options)
            for shard in range(1, shards + 1)
        ]
        dask.delayed(_join)(source, _version_of(source), parts, target, force).compute()


def read(source: Path, *, blocks: int = 1, **options: Any) -> "dask.dataframe.DataFrame":
    """As cobz.read for a compressed file, lazily, with so many blocks in each partition."""
    if blocks < 1:
        raise ValueError("blocks must be at least 1")
    for name in ("copybook", "framing", "record_length"):
        if options.get(name) is not None:
            raise ValueError(f"partitions follow the stored records; use cobz.read with {name}")
    source = os.path.abspath(source)
    options = _for_workers(options)
    empty = _table.read(source, records=(1, 0), **options)
    counts = [count for count in _files.block_records(source) if count > 0]
    if not counts:
        with dask.config.set(_KEEP_OBJECTS):
            return dask.dataframe.from_pandas(empty, npartitions=1)

    *firsts, end = itertools.accumulate(counts, initial=1)
    firsts = firsts[::blocks]
    partitions = [
        dask.delayed(_table.read)(source, records=(first, following - 1), **options)
        for first, following in zip(firsts, [*firsts[1:], end])
    ]
    with dask.config.set(_KEEP_OBJECTS):
        return dask.dataframe.from_delayed(partitions, meta=empty, divisions=[*firsts, end - 1])

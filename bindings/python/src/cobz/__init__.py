"""Compress fixed-layout record files by their COBOL copybook, and read them into pandas."""

from ._context import CobzWarning, DamagedError, Error
from ._files import compress, decompress
from ._table import read

__all__ = ["CobzWarning", "DamagedError", "Error", "compress", "decompress", "read"]

"""Tune the C allocator for NumPy's short-lived arrays, and measure the memory in use."""

import ctypes
import mmap
import platform
from pathlib import Path

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # from malloc.h


def keep_freed_memory() -> None:
    """Let glibc reuse freed blocks of up to 32 MB, instead of mapping and faulting them in afresh each time."""
    if platform.libc_ver()[0] == "glibc":
        library = ctypes.CDLL(None)
        library.mallopt(_MMAP_THRESHOLD, 2**25)
        library.mallopt(_TRIM_THRESHOLD, 2**28)


def resident_megabytes() -> float:
    """What this process holds now. It is 0 on systems other than Linux."""
    try:
        return int(Path("/proc/self/statm").read_bytes().split()[1]) * mmap.PAGESIZE / 1e6
    except OSError:
        return 0

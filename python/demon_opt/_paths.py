"""Where the package keeps the C library, for Numba, Cython, ctypes and other languages."""

from pathlib import Path


def find(pattern: str, *suffixes: str) -> Path:
    package = Path(__file__).resolve().parent
    for path in sorted(package.glob(pattern)):
        if set(suffixes) & set(path.suffixes):
            return path
    raise FileNotFoundError(f"{package} lacks the C library: a frozen program must collect the package's files")


def library_path() -> str:
    """The file of the shared C library, which needs no Python."""
    return str(find("lib/*", ".so", ".dylib", ".dll"))


def include_path() -> str:
    """The folder of `demon.h` and `demon.hpp`."""
    return str(find("include/*", ".h").parent)

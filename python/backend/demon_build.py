"""The build backend: maturin, after the C library and its headers are put into the package.

As a script, it puts in a shared library that is built already.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import maturin
from maturin import (  # noqa: F401 (these hooks need no change)
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

ROOT = Path(__file__).resolve().parent.parent.parent
PACKAGE = ROOT / "python" / "demon_opt"


def stage(library: Path) -> None:
    """A DLL has its import library beside it, under the name that our scripts or Cargo give that."""
    for folder in ("lib", "include"):
        shutil.rmtree(PACKAGE / folder, ignore_errors=True)
    shutil.copytree(ROOT / "include", PACKAGE / "include")
    (PACKAGE / "lib").mkdir()
    shutil.copy(library, PACKAGE / "lib")
    imports = [library.with_name(name) for name in ("demon.dll.lib", "demon.lib")]
    if found := next(filter(Path.exists, imports), None):
        shutil.copy(found, PACKAGE / "lib" / "demon.lib")


def build_library() -> Path:
    """It calls Cargo and not capi/build.sh, since Windows may have no shell."""
    command = ["cargo", "rustc", "--release", "--manifest-path", "capi/Cargo.toml", "--crate-type", "cdylib"]
    command += ["--message-format", "json-render-diagnostics", "--", "-C", "strip=debuginfo"]
    if sys.platform == "darwin":
        command += ["-C", "link-arg=-Wl,-install_name,@rpath/libdemon.dylib"]
    messages = map(json.loads, subprocess.check_output(command, cwd=ROOT).splitlines())
    built = [Path(name) for message in messages for name in message.get("filenames", ())]
    return next(path for path in reversed(built) if path.suffix in (".so", ".dylib", ".dll"))


def build_wheel(*arguments: Any, **keywords: Any) -> str:
    stage(build_library())
    return str(maturin.build_wheel(*arguments, **keywords))


def build_editable(*arguments: Any, **keywords: Any) -> str:
    stage(build_library())
    return str(maturin.build_editable(*arguments, **keywords))


if __name__ == "__main__":
    stage(Path(sys.argv[1]))

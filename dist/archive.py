"""Archives whose bytes depend only on their files. As a script, it adds the checksums of a folder."""

import gzip
import hashlib
import io
import os
import sys
import tarfile
import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VERSION: str = tomllib.loads((ROOT / "Cargo.toml").read_text())["workspace"]["package"]["version"]
EPOCH = int(os.environ.get("SOURCE_DATE_EPOCH", "315532800"))


@dataclass(frozen=True)
class Program:
    content: bytes


@dataclass(frozen=True)
class Link:
    target: str


Files = dict[str, bytes | Program | Link]


def licences(folder: str = "") -> Files:
    return {folder + path.name: path.read_bytes() for path in ROOT.glob("LICENSE-*")}


def write_tar(path: Path, files: Files, top: str = "") -> None:
    with path.open("wb") as raw, gzip.GzipFile("", "wb", fileobj=raw, mtime=0) as packed:
        with tarfile.open(fileobj=packed, mode="w") as tar:
            for name, file in sorted(files.items()):
                entry, content = tarfile.TarInfo(top + name), b""
                entry.mtime, entry.mode = EPOCH, 0o644 if isinstance(file, bytes) else 0o755
                if isinstance(file, Link):
                    entry.type, entry.linkname = tarfile.SYMTYPE, file.target
                else:
                    content = file if isinstance(file, bytes) else file.content
                    entry.size = len(content)
                tar.addfile(entry, io.BytesIO(content))


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    sums = [f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in sorted(folder.iterdir())]
    (folder / "SHA256SUMS").write_text("".join(sums))

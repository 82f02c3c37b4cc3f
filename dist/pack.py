"""Packs what dist/build.sh has built: an archive for each target."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import embedded
from archive import ROOT, VERSION, Files, Link, Program, licences, write_tar

NOT_PROGRAMS = (".a", ".def", ".lib", ".wasm")
COMPLETIONS = {
    "bash": "bash-completion/completions/demon",
    "zsh": "zsh/site-functions/_demon",
    "fish": "fish/vendor_completions.d/demon.fish",
    "powershell": "powershell/demon.ps1",
}


def system_of(target: str) -> str:
    marks = {"-linux-": "linux", "-windows-": "windows", "-apple-": "macos", "wasm32-": "wasm"}
    return next((system for mark, system in marks.items() if mark in target), "none")


def build_files(target: str) -> Files:
    """The pkg-config and CMake files, which capi/cmake/Package.cmake writes as it does for an installation."""
    with tempfile.TemporaryDirectory() as folder:
        variables = {"DEMON_RUST_TARGET": target, "PROJECT_VERSION": VERSION, "headers_from_libraries": "../include"}
        variables["word_size"] = "ARCH_INDEPENDENT"
        flags = [f"-D{name}={value}" for name, value in variables.items()]
        subprocess.run(["cmake", *flags, "-P", str(ROOT / "capi" / "cmake" / "Package.cmake")], cwd=folder, check=True)
        written = [*Path(folder).iterdir(), ROOT / "capi" / "cmake" / "Targets.cmake", ROOT / "capi" / "cmake" / "System.cmake"]
        return {
            f"lib/{'pkgconfig' if path.suffix == '.pc' else 'cmake/demon'}/{path.name}": path.read_bytes()
            for path in written
        }


def library_files(target: str, libraries: Path) -> Files:
    files: Files = {f"include/{path.name}": path.read_bytes() for path in (ROOT / "include").iterdir()}
    for path in libraries.iterdir():
        name = f"{'bin' if path.suffix == '.dll' else 'lib'}/{path.name}"
        if path.is_symlink():
            files[name] = Link(str(path.readlink()))
        else:
            files[name] = path.read_bytes() if path.suffix in NOT_PROGRAMS else Program(path.read_bytes())
    return files if system_of(target) == "wasm" else files | build_files(target)


def command_files(program: Path, command: Path) -> Files:
    files: Files = {f"bin/{program.name}": Program(program.read_bytes())}
    for shell, name in COMPLETIONS.items():
        files[f"share/{name}"] = subprocess.check_output([command, "completions", shell])
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([str(command), "man-pages", folder], check=True)
        return files | {f"share/man/man1/{page.name}": page.read_bytes() for page in Path(folder).iterdir()}


def notices(target: str) -> bytes:
    """A desktop's archive has no crate that its wheel lacks, and any other has only the core."""
    crate = "." if system_of(target) in ("none", "wasm") else "python/native"
    return subprocess.check_output([ROOT / "dist" / "notices.sh", crate])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target")
    parser.add_argument("out", type=Path)
    parser.add_argument("--libraries", type=Path, required=True, help="what capi/build.sh printed")
    parser.add_argument("--built", type=Path, help="Cargo's folder, with the command")
    parser.add_argument("--command", type=Path, help="a command that runs on this machine")
    given = parser.parse_args()

    target, top = given.target, f"demon-{VERSION}-{given.target}"
    if target in embedded.LIBRARIES:
        files = embedded.files(target, given.libraries) | licences()
        files["THIRD-PARTY.txt"] = notices("thumbv6m-none-eabi")
        return write_tar(given.out / f"{top}.tar.gz", files, "demon/")

    legal = licences() | {"THIRD-PARTY.txt": notices(target)}
    files = library_files(target, given.libraries) | {f"share/doc/demon/{name}": file for name, file in legal.items()}
    files |= {f"share/doc/demon/{page.name}": page.read_bytes() for page in (ROOT / "docs").iterdir()}
    if given.built:
        program = given.built / ("demon.exe" if system_of(target) == "windows" else "demon")
        files |= command_files(program, given.command)
    return write_tar(given.out / f"{top}.tar.gz", files, f"{top}/")


if __name__ == "__main__":
    main()

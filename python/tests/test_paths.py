"""The C library inside the package, from a program that has no Python."""

import subprocess
from pathlib import Path

import demon_opt as demon

ROOT = Path(__file__).resolve().parents[2]


def test_a_c_program_builds_and_runs_with_the_two_paths(tmp_path):
    library, program = Path(demon.library_path()), tmp_path / "tour"
    flags = [f"-I{demon.include_path()}", library, f"-Wl,-rpath,{library.parent}"]
    subprocess.run(["cc", ROOT / "examples-c/tour.c", *flags, "-o", program], check=True)
    assert subprocess.check_output([program], text=True) == "success: length 160\n"

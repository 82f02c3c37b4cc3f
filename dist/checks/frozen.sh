# The wheel in a program that PyInstaller has frozen.
# shellcheck shell=sh source=dist/checks/prelude.sh
. checks/prelude.sh
hide_rust
build x86_64-unknown-linux-gnu
python3 -m venv clean
clean/bin/pip install --quiet --disable-pip-version-check pyinstaller "$built"/*.whl
cat >program.py <<END
import ctypes, sys, demon_opt
assert demon_opt.solve_tour([[0, 0], [3, 4]]).length == 10
if sys.argv[1:]:
    assert ctypes.CDLL(demon_opt.library_path()).demon_version()
END
clean/bin/pyinstaller --log-level ERROR --name plain program.py
clean/bin/pyinstaller --log-level ERROR --name whole --collect-all demon_opt program.py
rm -r clean
dist/plain/plain
dist/whole/whole library

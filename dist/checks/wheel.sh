# The wheel for x86-64, in a clean environment and then under the Python tests.
# shellcheck shell=sh source=dist/checks/prelude.sh
. checks/prelude.sh
hide_rust
build x86_64-unknown-linux-gnu
auditwheel show "$built"/*.whl | tr -d '\n' | grep -E 'platform *tag: *"manylinux_2_17_x86_64"' >/dev/null

python3 -m venv clean
clean/bin/pip install --quiet --disable-pip-version-check "$built"/*.whl
clean/bin/demon --version
grep -q clap clean/lib/*/site-packages/demon_opt/THIRD-PARTY.txt
for program in "$root"/ffi-tests/released/*/program.py; do
    python3 -m pip install --quiet --no-deps --upgrade --target wheel "$built"/*.whl
    PYTHONPATH=wheel python3 "$program"
done
clean/bin/python -c "import demon_opt as d; assert d.solve_spins(d.read('$root/tests/cases/zimpl.qs')).energy == -2"
DEMON_COMMAND=$away/clean/bin/demon PYTHONPATH=wheel python3 -m pytest --quiet -p no:cacheprovider "$root/python/tests"

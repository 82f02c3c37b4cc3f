# Installing from source: the sdist, and the last commit by its git URL.
# shellcheck shell=sh source=dist/checks/prelude.sh
. checks/prelude.sh
commit=$(git -C "$root" rev-parse HEAD)
build sdist
for source in "$(echo "$built"/*.tar.gz)" "git+file://$root@$commit"; do
    rm -rf installed
    python3 -m pip install --quiet --no-deps --target installed "$source"
    DEMON_COMMAND=$away/installed/bin/demon PYTHONPATH=installed python3 -m pytest --quiet -p no:cacheprovider \
        "$root"/python/tests/test_paths.py "$root"/python/tests/test_vectors.py "$root"/python/tests/test_read.py "$root"/python/tests/test_formats.py
done
cargo install --quiet --locked --root rust --git "file://$root" --rev "$commit" demon-cli
rust/bin/demon --version

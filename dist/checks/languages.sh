# One seed gives one result from the command, C, C++, Rust, Python and JavaScript.
# shellcheck shell=sh source=dist/checks/prelude.sh
. checks/prelude.sh
build npm
unpack x86_64-unknown-linux-gnu
python3 -m pip install --quiet --no-deps --target wheel "$built"/*.whl
cargo build --quiet --locked --manifest-path "$root/Cargo.toml" --example rows
flags="-Wall -Wextra -Werror $(pkg-config --cflags --libs demon)"
# shellcheck disable=SC2086
cc -std=c99 "$root/ffi-tests/languages/solve.c" $flags -o c
# shellcheck disable=SC2086
c++ -std=c++17 "$root/ffi-tests/languages/solve.cpp" $flags -o c++
PYTHONPATH=wheel python3 "$root/ffi-tests/languages/compare.py" "$prefix/bin/demon" ./c ./c++ \
    "$CARGO_TARGET_DIR/debug/examples/rows" "node $root/js/test/solve.js"

#!/bin/sh
# dist/notices.sh FOLDER: prints the licences of the crates that the crate in that folder depends on.
set -eu
cd "$(dirname "$0")/.."
bundler=$(dist/tool.sh cargo-bundle-licenses cargo-bundle-licenses 5.0.0)/cargo-bundle-licenses
echo "# This holds Rust's standard library (MIT OR Apache-2.0), and may hold these crates."
cd "$1"
RUST_LOG=error "$bundler" --format yaml --prefer MIT

#!/bin/sh
# Regenerates include/demon.h. With --verify, fails if it is out of date. Needs cbindgen.
cd "$(dirname "$0")" && exec cbindgen --quiet --output ../include/demon.h "$@" src/lib.rs --config cbindgen.toml

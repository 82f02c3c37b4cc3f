# The crates as Cargo packs them, under a project that depends on all four.
# shellcheck shell=sh source=dist/checks/prelude.sh
. checks/prelude.sh
build crates
for crate in "$built"/*.crate; do tar -xzf "$crate"; done
mkdir .cargo
{
    echo '[patch.crates-io]'
    for crate in demon-opt demon-host demon-formats; do echo "$crate = { path = \"$(echo "$away/$crate"-*)\" }"; done
} >.cargo/config.toml

cargo new --quiet --vcs none --lib user
echo '#![no_std]' >user/src/lib.rs
mkdir user/tests
sed 's|"\.\./ffi-tests/|"../../consumer/|' "$root/tests/vectors.rs" >user/tests/vectors.rs
printf '%s = "*"\n' demon-opt demon-host demon-formats >>user/Cargo.toml
cargo test --quiet --manifest-path user/Cargo.toml
cargo run --quiet --manifest-path demon-cli-*/Cargo.toml -- tsp "$root/tests/cases/kicad.pos" | grep 'length 121.38'

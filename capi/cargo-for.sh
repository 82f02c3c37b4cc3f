#!/bin/sh
# cargo-for.sh TARGET SUBCOMMAND [ARGUMENTS]: runs cargo for TARGET, or for this machine if it is empty.
# Without `rustup target add TARGET`, Debian's rustc-web, cargo-web, rust-web-src and lld stand in.
set -eu
target=$1 subcommand=$2
shift 2
if [ -z "$target" ]; then
    exec cargo "$subcommand" "$@"
elif [ -d "$(rustc --print sysroot)/lib/rustlib/$target" ]; then
    exec cargo "$subcommand" --target "$target" "$@"
elif [ -x /usr/bin/cargo ] && [ -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src" ]; then
    case $target in
    *-linux-*) crates=std linker=${target%%-*}-linux-gnu-gcc ;;
    wasm32-*) crates=core linker=wasm-ld ;;
    *) crates=core linker=ld.lld ;;
    esac
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 exec /usr/bin/cargo "$subcommand" -Zbuild-std=$crates --target "$target" \
        --config "target.$target.linker='$linker'" "$@"
fi
echo "Rust has no library for $target. Run: rustup target add $target" >&2
exit 1

#!/bin/sh
# cargo-for.sh TARGET SUBCOMMAND [ARGUMENTS]: runs cargo for TARGET, or for this machine if it is empty.
# Without `rustup target add TARGET`, Debian's rustc-web, cargo-web, rust-web-src and lld stand in.
#
#   DEMON_CARGO        a program that wraps cargo, and finds its own linker: cargo-zigbuild or maturin
#   DEMON_GLIBC        the oldest glibc to link against, for cargo-zigbuild
#   DEMON_WASM_SIMD=0  leaves out WebAssembly's vector instructions
#   DEMON_WASM_STD=1   builds std for WebAssembly too
set -eu
target=$1 subcommand=$2
shift 2
if [ -z "$target" ]; then exec cargo "$subcommand" "$@"; fi
# shellcheck source=capi/target.sh
. "$(dirname "$0")/target.sh"

crates=std,panic_abort linker=''
case $system in
none) crates=core ;;
wasm)
    if [ "${DEMON_WASM_STD:-0}" = 0 ]; then crates=core; fi
    if [ "${DEMON_WASM_SIMD:-1}" != 0 ]; then export RUSTFLAGS="${RUSTFLAGS:-} -C target-feature=+simd128"; fi
    ;;
*)
    if [ -n "$tools" ]; then
        need "${tools}gcc" "$package"
        linker=${tools}gcc
    fi
    ;;
esac

export CARGO="${CARGO:-cargo}"
if [ ! -d "$(rustc --print sysroot)/lib/rustlib/$target" ]; then
    if [ ! -x /usr/bin/cargo ] || [ ! -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src" ]; then
        echo "Rust has no library for $target. Run: rustup target add $target" >&2
        echo "Or install Debian's packages rustc-web, cargo-web and rust-web-src." >&2
        exit 1
    fi
    case $system in
    none) linker=ld.lld && need ld.lld lld ;;
    wasm) linker=wasm-ld && need wasm-ld lld ;;
    esac
    export CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=$crates
fi
if [ -n "$linker" ] && { [ -z "${DEMON_CARGO:-}" ] || [ "$system" = windows ]; }; then
    export "CARGO_TARGET_$(echo "$target" | tr 'a-z.-' 'A-Z__')_LINKER=$linker"
fi
exec "${DEMON_CARGO:-$CARGO}" "$subcommand" --target "$target${DEMON_GLIBC:+.$DEMON_GLIBC}" "$@"

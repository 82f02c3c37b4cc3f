#!/bin/sh
# Runs cargo-mutants on the code that decides whether an answer is right.
#
#   tests/mutants.sh engine|scaling|boundary [OPTIONS OF CARGO-MUTANTS]
#
# It changes the sources while it works, so run it in a clone. What survives is listed in target/mutants/PART, and a
# second run tries only those. A part takes up to an hour and a half.
set -eu
cd "$(dirname "$0")/.."
programs=$PWD/target/mutants/programs

# limited NAME COMMAND...: fails a test that hangs. It counts the CPU's seconds, so load fails none.
limited() {
    case $1 in
    wide_* | tours | quadratic | lazy_pricing | constrained | mixed | population) seconds=60 ;;
    *) seconds=3 ;;
    esac
    shift
    prlimit --cpu=$seconds --core=0 "$@"
}

# cargo-mutants calls this script in place of cargo, so that C programs can be tests and the quick tests come first.
case ${1:-} in
test)
    case "${RUST_TESTS:+rust} $*" in
    rust*--no-run*) exec cargo test -p demon-opt --no-run --test "${RUST_TESTS%% *}" ;;
    rust*)
        for name in $RUST_TESTS; do
            # The slow tests of one problem are spared the mutants of the other.
            case "$name $(git diff --name-only src)" in
            "wide_spins src/solvers/tour/"* | "lib src/solvers/tour/"* | "quadratic src/solvers/tour/"*) continue ;;
            *"tours src/solvers/spins/"* | "vectors src/solvers/spins/"*) continue ;;
            esac
            test=--test=$name
            if [ "$name" = lib ]; then test=--lib; fi
            cargo test -p demon-opt --no-run "$test"
            limited "$name" cargo test -p demon-opt "$test"
        done
        ;;
    *--no-run*) exec cargo rustc -p demon-capi --crate-type cdylib ;;
    *) for name in $C_TESTS; do limited "$name" env LD_LIBRARY_PATH=target/debug "$programs/$name"; done ;;
    esac
    exit
    ;;
metadata | locate-project) exec cargo "$@" ;;
esac

export CARGO_PROFILE_DEV_OPT_LEVEL=1 CARGO_PROFILE_DEV_DEBUG=0 PROPTEST_MAX_SHRINK_ITERS=0
part=${1:-}
if [ $# -gt 0 ]; then shift; fi
case $part in
engine)
    export RUST_TESTS="steering vectors engine lib lazy_pricing continuous tours constrained"
    set -- "$@" -f 'src/anneal/**' -f 'src/search/*'
    ;;
scaling)
    export RUST_TESTS="scaling vectors lib quadratic tours wide_tours wide_spins"
    set -- "$@" -f src/octaves.rs -f 'src/solvers/tour/real/*' -f src/solvers/spins/terms.rs -f 'src/solvers/spins/tiers/*'
    ;;
boundary)
    export C_TESTS="boundary misuse sizes behaviour wide vectors population constrained"
    mkdir -p "$programs"
    cargo rustc -p demon-capi --crate-type cdylib
    for name in $C_TESTS; do
        cc -std=c99 -O1 -Iinclude -Iexamples-c/firmware "ffi-tests/$name.c" examples-c/firmware/board.c \
            -Ltarget/debug -ldemon -lm -o "$programs/$name"
    done
    set -- "$@" -p demon-capi -f 'capi/src/{boundary,arena,numbers,options}.rs'
    ;;
*) echo "usage: $0 engine|scaling|boundary" >&2 && exit 2 ;;
esac
mkdir -p "target/mutants/$part"
CARGO=$PWD/tests/mutants.sh exec cargo-mutants mutants --in-place --iterate --no-shuffle \
    --timeout 300 --output "target/mutants/$part" "$@"

#!/bin/sh
# Builds the C library, and runs the C and C++ tests and the examples against it.
# With DEMON_MEMCHECK=1 they run under valgrind.
set -eu
cd "$(dirname "$0")/.."
lib=$(capi/build.sh)
out=$lib/../../c-tests
mkdir -p "$out"
flags="-O1 -g -Wall -Wextra -Werror -pedantic -Iinclude -Iexamples-c/firmware"
runner=${DEMON_MEMCHECK:+valgrind --quiet --error-exitcode=1}

# An example says in a comment what its last line of output is.
run() {
    # shellcheck disable=SC2086
    case $1 in
    *.cpp) c++ -std=c++17 $flags "$@" -o "$out/program" ;;
    *) cc -std=c99 $flags "$@" examples-c/firmware/board.c -o "$out/program" ;;
    esac
    LD_LIBRARY_PATH=$lib $runner "$out/program" >"$out/printed" || { cat "$out/printed" && exit 1; }
    sed -n 's|.*/\* \(success: .*\) \*/|\1|p' "$1" | while read -r line; do
        grep -qxF "$line" "$out/printed" || { cat "$out/printed" && echo "$1 should print: $line" && exit 1; }
    done
    echo "ok $1"
}

c++ -std=c++11 -Wall -Wextra -Werror -pedantic -fsyntax-only -x c++ include/demon.h
for source in ffi-tests/*.c ffi-tests/*.cpp examples-c/*.c examples-c/*.cpp examples-c/firmware/drill.c \
    examples-c/firmware/jobs.c examples-c/firmware/knapsack.c examples-c/firmware/encoder.c examples-c/firmware/plotter.c \
    examples-c/firmware/vans.c examples-c/firmware/appliances.c examples-c/firmware/replanning.c \
    examples-c/firmware/probing.c; do
    run "$source" "$lib/libdemon.a" -lm -pthread -Wl,--gc-sections
done

# A static program has the file readers, or any of their text, only if it calls demon_solve_json.
has_readers() { run "$1" "$lib/libdemon.a" -lm -pthread && grep -qaE 'roxmltree|serde_json|EDGE_WEIGHT' "$out/program"; }
has_readers ffi-tests/json.c
if has_readers ffi-tests/driver.c; then echo "ffi-tests/driver.c should not link the file readers" && exit 1; fi

run ffi-tests/vectors.c -L"$lib" -ldemon
run ffi-tests/wrapper.cpp -fno-exceptions -L"$lib" -ldemon

c++ -std=c++17 -Wall -Wextra -Werror -pedantic -fsyntax-only -DDEMON_HOSTED=0 -Iinclude ffi-tests/wrapper.cpp

# Programs written against each release, and those that its manual showed.
for source in ffi-tests/released/*/*.c* ffi-tests/released/*/manual/*.c*; do
    run "$source" -L"$lib" -ldemon -lm
done

# A header that misjudges the width of a city must not link.
# shellcheck disable=SC2086
if cc -std=c99 $flags -DDEMON_SMALL_CITIES=1 examples-c/tour.c "$lib/libdemon.a" -lm -o "$out/program" 2>"$out/printed" ||
    ! grep -q demon_tour_solve_city16 "$out/printed"; then
    echo "a header with the wrong width of city should not link" && exit 1
fi
echo "ok the wrong width of city does not link"

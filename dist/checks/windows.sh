# The archive for Windows under Wine: the C tests, CMake, LLVM's stand-ins for MSVC, and the command on paths that are not ASCII.
# shellcheck shell=sh source=dist/checks/prelude.sh
. checks/prelude.sh
hide_rust
unpack x86_64-pc-windows-gnu
export WINEPREFIX="$away/wine" WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' WINEPATH="$prefix/bin" LC_ALL=C.UTF-8
trap 'wineserver --kill || true; rm -rf "$away"' EXIT
compile() { x86_64-w64-mingw32-gcc -std=c99 -O1 -Wall -Wextra -Werror -Iconsumer "$@" -o test.exe; }

for source in "$root"/ffi-tests/*.c; do
    # shellcheck disable=SC2046
    compile "$source" consumer/board.c $(pkg-config --cflags --libs demon)
    (cd "$root" && wine "$away/test.exe" </dev/null)
    echo "ok ${source##*/}"
done
x86_64-w64-mingw32-objdump -p test.exe | grep 'DLL Name: demon.dll'
# Only Wine needs those flags: see capi/random.c.
cmake -S consumer -B found -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc \
    -Ddemon_DIR="$prefix/lib/cmake/demon" -DCMAKE_EXE_LINKER_FLAGS="$root/capi/random.c -Wl,--wrap=ProcessPrng" >/dev/null
cmake --build found >/dev/null
WINEPATH='' wine found/vectors.exe </dev/null

# A static program has the file readers only if it calls demon_solve_json.
has_readers() {
    compile "$root/ffi-tests/$1" consumer/board.c "$root/capi/random.c" -Wl,--wrap=ProcessPrng -I"$prefix/include" \
        "$prefix/lib/libdemon.a" -lws2_32 -luserenv -lntdll -lbcrypt -ladvapi32 || exit 1
    (cd "$root" && WINEPATH='' wine "$away/test.exe" </dev/null) || exit 1
    grep -qaE 'roxmltree|serde_json|EDGE_WEIGHT' test.exe
}
has_readers json.c
if has_readers driver.c; then echo "driver.c should not link the file readers" && exit 1; fi

cp -r "$root/dist/checks/msvc" .
diff "$prefix/lib/demon.def" - <<END
LIBRARY demon.dll
EXPORTS
$(llvm-readobj --coff-exports "$prefix/bin/demon.dll" | sed -n 's/ *Name: demon_/    demon_/p')
END
for target in demon shared; do
    cmake -S msvc -B msvc-$target --toolchain "$away/msvc/clang-cl.cmake" -Ddemon_DIR="$prefix/lib/cmake/demon" \
        -DLIBRARY=demon::$target >/dev/null
    cmake --build msvc-$target >/dev/null
    wine msvc-$target/program.exe </dev/null
done

# From source with Rust's MSVC toolchain, which cannot link here. A script stands in for Cargo, and gives the archive's DLL.
export PREFIX="$prefix"
PATH=$away/msvc/tools:$PATH CARGO_TARGET_DIR=$away/builds sh -ec "
    cmake -S msvc -B fetched --toolchain '$away/msvc/clang-cl.cmake' -DSOURCE='$root' -DLIBRARY=demon::shared
    cmake --build fetched" >/dev/null
wine fetched/program.exe </dev/null
test -f builds/lib/x86_64-pc-windows-msvc/demon_static.lib

mkdir 'плата ä'
cp "$root/tests/cases/kicad.pos" 'плата ä/穴.pos'
wine "$prefix/bin/demon.exe" tsp 'плата ä\穴.pos' --threads 2 --output 'плата ä\順.pos' </dev/null
wine "$prefix/bin/demon.exe" tsp 'плата ä\順.pos' --json </dev/null | grep '"input_length":121.38'

#!/bin/sh
# Builds the package into build/src, and the page around it. build/ is then a whole static site.
set -eu
cd "$(dirname "$0")"
target=wasm32-unknown-unknown
builds=$(cd .. && realpath -m "${CARGO_TARGET_DIR:-target}")
[ -d node_modules ] || npm ci --silent
# The generator must have the version of the crate.
version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' ../Cargo.lock)
PATH=$(../dist/tool.sh wasm-bindgen wasm-bindgen-cli "$version"):$PATH
(cd .. && DEMON_WASM_STD=1 capi/cargo-for.sh $target build --quiet --locked --profile library -p demon-wasm)
wasm-bindgen --target no-modules --no-typescript --omit-default-module-path --remove-name-section \
    --out-dir "$builds/bindings" "$builds/$target/library/demon_wasm.wasm"
rm -rf build
npx tsc
mkdir build/samples
{ echo 'export function bindings() {' && cat "$builds/bindings/demon_wasm.js" && echo 'return wasm_bindgen; }'; } >build/src/bindings.js
cp "$builds/bindings/demon_wasm_bg.wasm" build/src/demon.wasm
cp ../LICENSE-* src/bindings.d.ts build/src
../dist/notices.sh js/wasm >build/src/THIRD-PARTY.txt
cp page/index.html page/style.css build
cp ../samples/board.csv ../samples/board.drl ../samples/meadow.svg ../samples/deliveries.csv build/samples

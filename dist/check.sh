#!/bin/sh
# dist/check.sh [CHECK...]: builds packages, and uses each outside the checkout. The checks are the scripts in checks/.
# With no name it is the release check, which runs them all; docs/install.md says what they need.
set -eu
cd "$(dirname "$0")"
if [ $# = 0 ]; then
    set -- lean sanitizer neon boards from-source linux wheel frozen npm firefox languages examples aarch64 windows macos firmware layouts crates source repeatable
fi
for check; do
    echo "== $check"
    sh -eu "checks/$check.sh"
done
echo "== every check passed"

# The firmware tests on every target. CI runs them on one for each instruction set.
# shellcheck shell=sh
../ffi-tests/firmware/run.sh

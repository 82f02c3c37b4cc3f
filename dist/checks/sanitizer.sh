# The C tests under AddressSanitizer.
# shellcheck shell=sh
../ffi-tests/sanitize.sh

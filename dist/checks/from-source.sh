# The C library, built from source by each route that the manual shows.
# shellcheck shell=sh
../ffi-tests/packaging/run.sh

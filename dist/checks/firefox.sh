# The check of npm and the page again, in Firefox. Playwright is held at 1.64, since 1.66 needs a command that Firefox ESR lacks.
# shellcheck shell=sh
FIREFOX=${FIREFOX:-$(command -v firefox-esr)} sh -eu checks/npm.sh

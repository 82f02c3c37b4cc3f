"""The `demon` command. It stands apart from `demon_opt`, so that it starts without importing NumPy."""

import signal
import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec


def main() -> int:
    package = find_spec("demon_opt")
    spec = PathFinder.find_spec("_native", package.submodule_search_locations) if package else None
    if spec is None or spec.loader is None:
        raise ImportError("demon_opt is not installed")
    spec.loader.exec_module(native := module_from_spec(spec))
    # The command handles Ctrl-C itself.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return int(native.command(["demon", *sys.argv[1:]]))

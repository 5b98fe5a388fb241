#!python
"""The wheel's `diaulos`. It replaces itself by the program within the package."""

import os
import signal
import sys
from importlib.machinery import PathFinder

# Importing the package would load NumPy, which takes longer than many whole jobs.
package = PathFinder.find_spec("diaulos")
if package is None or not package.submodule_search_locations:
    sys.exit(f"diaulos: error: {sys.executable} does not find the package diaulos")
program = f"{package.submodule_search_locations[0]}/bin/diaulos"

# Python ignores these, and the program would inherit that.
for number in (signal.SIGPIPE, signal.SIGXFSZ):
    signal.signal(number, signal.SIG_DFL)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.execv(program, [program, *sys.argv[1:]])

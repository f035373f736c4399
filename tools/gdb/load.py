"""Adds the `vm` commands to a GDB that has the kernel's symbols: source tools/gdb/load.py"""

import importlib
import os
import sys

sys.dont_write_bytecode = True  # an installed copy is never written to
sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
importlib.import_module("vm.session").install()

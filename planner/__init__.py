"""Castplan: production planning for precast concrete beam factories."""

import os
import sys

if sys.platform == "win32":
    # The msvc-runtime package puts the C++ runtime that OR-Tools needs here, without an
    # administrator. Windows would look for it only beside the system's Python and in System32.
    os.add_dll_directory(sys.prefix)

"""What the add-in starts: xlwings' COM server, under the class id that xlwings' DLL chose."""

import os
import sys
from importlib import import_module

if __name__ == "__main__":
    os.chdir(sys.prefix)  # Excel's current folder is a workbook's, and could hold a stray DLL
    import_module("xlwings.com_server").serve(sys.argv[1])

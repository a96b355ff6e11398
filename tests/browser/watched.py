"""The scanviz command, listing each file that the server opens for writing.

A temporary file may have no name, so a look into its folder would not find it.
"""

import os
import runpy
import sys

LISTING = "opened-for-writing.txt"

if __name__ == "__main__":
    with open(LISTING, "w", buffering=1, encoding="utf-8") as listing:

        def note(event, arguments):
            if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
                print(arguments[0], file=listing)

        sys.addaudithook(lambda *heard: listing.closed or note(*heard))
        runpy.run_module("scanviz", run_name="__main__")

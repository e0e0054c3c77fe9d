#!/usr/bin/env python
"""Django's command line. `./run manage …` does the same inside the project's environment."""

import sys

from labuncert.cli import main

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))

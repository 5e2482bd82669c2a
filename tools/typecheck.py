"""Runs mypy on the source."""

import os
import subprocess
import sys

from source_tree import ROOT, link_sources

command = [sys.executable, "-m", "mypy", "-p", "striation"]
sys.exit(subprocess.run(command, cwd=ROOT, env=os.environ | {"MYPYPATH": str(link_sources("typecheck"))}).returncode)

"""Runs mypy on the source, and on a user's program, which sees the package through its stub."""

import os
import subprocess
import sys

from source_tree import ROOT, link_sources

links = link_sources("typecheck")
# Under another name, since the source itself must see the real classes.
(links / "stub.pyi").symlink_to(ROOT / "pipeline" / "__init__.pyi")
program = (ROOT / "tests" / "typed_program.py").read_text(encoding="utf-8")
(links / "typed_program.py").write_text(program.replace("import striation", "import stub as striation"), "utf-8")
command = [sys.executable, "-m", "mypy", "-p", "striation", "-m", "typed_program"]
sys.exit(subprocess.run(command, cwd=ROOT, env=os.environ | {"MYPYPATH": str(links)}).returncode)

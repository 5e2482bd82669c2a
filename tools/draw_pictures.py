"""Draws docs/pictures/ again: `python tools/draw_pictures.py [specimens] [schematics] [results]`, by default all.

The results come from runs of the ready cases, which are kept in build/pictures/ and reused.
"""

import sys
from importlib import import_module

from source_tree import ROOT

from striation.postprocess.charts.svg import as_svg

if __name__ == "__main__":
    for group in sys.argv[1:] or ["specimens", "schematics", "results"]:
        for name, chart in import_module(f"pictures.{group}").charts():
            (ROOT / "docs" / "pictures" / f"{name}.svg").write_text(as_svg(chart), encoding="utf-8")
            print(name, flush=True)

"""Kernels that later runs load as machine code, without numba."""

import ast
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from striation import solvers
from striation.solvers.jit import machine_code
from striation.solvers.jit.compiled import hot
from striation.solvers.jit.kernel import Kernel
from striation.solvers.jit.lanes import WIDTH, load, logarithm, spread, store
from striation.solvers.jit.python_calls import call_python, handle_of

pytestmark = pytest.mark.skipif(not machine_code.is_usable(), reason="numba runs every kernel here")
RECORD = np.dtype([("count", "i8"), ("value", "f8")])


@hot
def corner(values, scale=2):
    return values[-1, 0] * scale, values.size, values[0, 1] > 0


@hot
def count_in(record, pair, enabled):
    if enabled:
        record.count += pair[0]
        record.value += pair[1][0]


@hot
def twice_through(handle, value):
    return 2 * call_python(handle, value, 1.0)


@hot
def unchanged(values):
    return values


def test_each_layout_and_type_gets_its_own_code():
    grid = np.arange(12.0).reshape(3, 4)
    for values in (grid, np.asfortranarray(grid), grid[::2, ::-1], grid.astype(np.int32), grid):
        assert corner(values) == corner.function(values)
    assert corner(grid, scale=0.5) == (4.0, 12, True)
    assert [type(part) for part in corner(grid)] == [float, int, bool]


def test_a_record_is_changed_in_place_and_its_fields_are_found_by_name():
    for dtype in (RECORD, np.dtype([("value", "f8"), ("count", "i8")])):
        records = np.zeros(2, dtype)
        for enabled in (True, False, True):
            assert count_in(records[1], (3, np.array([0.25])), enabled) is None
        assert records["count"].tolist() == [0, 6] and records["value"].tolist() == [0, 0.5]
    with pytest.raises(OverflowError):
        count_in(records[1], (2**70, np.array([0.25])), True)


@pytest.mark.parametrize("stands_alone", [True, False])
def test_what_a_python_function_raises_passes_through_a_kernel(stands_alone):
    kernel = Kernel(twice_through.function, twice_through.options, stands_alone)
    handle = handle_of(lambda one, other: other / one)
    with pytest.raises(ZeroDivisionError):
        kernel(handle, 0.0)
    assert kernel(handle, 4.0) == 0.5


def test_kernels_take_nothing_from_a_file_whose_edits_their_digest_would_miss():
    """It follows only `from striation.solvers.… import name`, at the top of a module."""
    root, missed, seen = Path(solvers.__file__).parent, set(), 0
    for path in root.rglob("*.py"):
        if "jit.compiled import" not in (source := path.read_text(encoding="utf-8")):
            continue
        module = import_module(".".join([solvers.__name__, *path.relative_to(root).with_suffix("").parts]))
        kernels = [each for each in vars(module).values() if isinstance(each, Kernel)]
        used = {
            name for each in kernels if each.__module__ == module.__name__ for name in each.function.__code__.co_names
        }
        seen += len(kernels)
        for node in ast.parse(source).body:
            if isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("striation")):
                is_followed = not node.level and node.module.startswith("striation.solvers.")
                for name in used & {alias.asname or alias.name for alias in node.names}:
                    if not is_followed or isinstance(getattr(module, name), type(sys)):
                        missed.add(name)
    assert seen > 100 and missed <= {"LN_10"}  # which no edit will change


def test_numba_runs_a_kernel_that_cannot_stand_alone():
    assert unchanged(np.arange(2)).tolist() == [0, 1]


SCRIPT = """
import sys
from striation.solvers.jit.compiled import hot
from striation.solvers.jit.lanes import spread, total

@hot
def mean(value):
    return total(spread((value, value))) / 2

@hot
def shifted(value):
    return int(mean(1.0 * value)) + {shift}

print(shifted(1), "numba" in sys.modules)
"""


def test_stored_code_serves_only_while_it_is_whole_and_its_source_is_the_same(tmp_path):
    def run(shift, **settings):
        (script := tmp_path / "script.py").write_text(SCRIPT.format(shift=shift))
        environment = os.environ | {"STRIATION_CACHE": str(tmp_path)} | settings
        done = subprocess.run([sys.executable, "-P", script], env=environment, capture_output=True, text=True)
        assert not done.stderr
        return done.stdout.strip()

    assert [run(1), run(1)] == ["2 True", "2 False"]
    (stored,) = tmp_path.rglob("shifted-*")
    stored.write_bytes(stored.read_bytes()[:-100])
    assert [run(1), run(1), run(2), run(2, NUMBA_BOUNDSCHECK="1")] == ["2 True", "2 False", "3 True", "3 True"]
    assert len(list(tmp_path.rglob("*shifted*.nbc"))) == 1  # numba's own, with what it calls


@hot
def logarithms(values, out):
    for first in range(0, len(values), WIDTH):
        store(out, first, logarithm(load(values, first, spread(0.0))))


def test_the_logarithm_of_lanes_is_that_of_numpy_to_rounding():
    random = np.random.default_rng(0)
    near = [1 + random.normal(size=800) * scale for scale in (1e-12, 1e-4, 0.2)]
    values = np.abs(np.concatenate([*near, 10 ** random.uniform(-200, 200, 800), np.sqrt(2) ** np.arange(-4, 4)]))
    logarithms(values, out := np.empty_like(values))
    assert out == pytest.approx(np.log(values), rel=1e-15, abs=0)

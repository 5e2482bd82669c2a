"""Kernels that later runs load as machine code, without numba."""

import os
import subprocess
import sys

import numpy as np
import pytest

from striation.solvers.jit import machine_code
from striation.solvers.jit.compiled import hot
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


def test_what_a_python_function_raises_passes_through_a_kernel():
    handle = handle_of(lambda one, other: other / one)
    with pytest.raises(ZeroDivisionError):
        twice_through(handle, 0.0)
    assert twice_through(handle, 4.0) == 0.5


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

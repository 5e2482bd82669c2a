"""Short vectors of floats that kernels keep in registers. `intrinsics/lanes.py` describes and defines these."""

from typing import Any

from striation.solvers.jit.intrinsics import Intrinsic

type Lanes = Any

WIDTH = 8

spread = Intrinsic("lanes.spread")
load = Intrinsic("lanes.load")
store = Intrinsic("lanes.store")
load_first = Intrinsic("lanes.load_first")
store_first = Intrinsic("lanes.store_first")
total = Intrinsic("lanes.total")
largest = Intrinsic("lanes.largest")
lane = Intrinsic("lanes.lane")
magnitude = Intrinsic("lanes.magnitude")
logarithm = Intrinsic("lanes.logarithm")

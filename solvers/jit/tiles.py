"""The innermost steps of a factorisation. `intrinsics/tiles.py` describes and defines these."""

from striation.solvers.jit.intrinsics import Intrinsic

TILES = 3  # side by side, which with their operands just fill the registers

subtract_tiles = Intrinsic("tiles.subtract_tiles")
store_spaced_sum = Intrinsic("tiles.store_spaced_sum")

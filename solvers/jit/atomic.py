"""Integers in an array that several threads share. `intrinsics/atomic.py` describes and defines these."""

from striation.solvers.jit.intrinsics import Intrinsic

count_up = Intrinsic("atomic.count_up")
read = Intrinsic("atomic.read")
give_way = Intrinsic("atomic.give_way")

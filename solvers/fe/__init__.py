"""The finite-element model, and its load stepping with plasticity and contact."""

from striation.solvers.runtime.parallel import start_mpi

start_mpi()  # with our settings, before a module of this folder or dolfinx does

"""The stiffness and strain of single cells, from the model's strain operator.

`moduli` and `dofs` are passed as tuples for their lengths, which the compiler then knows.
"""

import numpy as np

from striation.meshes.mesh import Floats, Indices
from striation.solvers.fe.condensed.layout import Entries
from striation.solvers.fe.condensed.operators import Operators, unpack
from striation.solvers.fe.condensed.products import ROWS, clear, subtract_product, times_vector
from striation.solvers.jit.compiled import hot
from striation.solvers.jit.lanes import WIDTH, load_first, spread, store, store_first


@hot
def cell_matrix(
    moduli: tuple[float, ...],
    dofs: tuple[int, ...],
    operator: Floats,
    volume: Floats,
    tangent: Floats,
    offset: Floats,
    matrix: Floats,
    stresses: Floats,
) -> None:
    """Fills a cell's stiffness, with the forces of its stress offsets as one more row.

    `stresses` is flat scratch, with room for the operator and one more column.
    """
    modes, count = len(moduli), len(dofs)
    for point in range(len(volume)):
        for mode in range(modes):
            start = (point * modes + mode) * (count + 1)
            for column in range(0, count, WIDTH):
                stress = spread(0.0)
                for other in range(modes):
                    strain = load_first(operator, (point * modes + other) * count + column, count - column)
                    stress = stress + spread(tangent[point, mode, other]) * strain
                store_first(stresses, start + column, count - column, spread(-volume[point]) * stress)
            stresses[start + count] = volume[point] * offset[point, mode]
    clear(matrix, 0, (count + 1) * count)
    for row in range(0, count + 1, ROWS):
        target, rows = (matrix, row * count, count), min(ROWS, count + 1 - row)
        subtract_product(target, (stresses, row, count + 1), (operator, 0, count), rows, count, len(volume) * modes)


@hot
def cell_strains(
    moduli: tuple[float, ...],
    dofs: tuple[int, ...],
    operators: Operators,
    entries: Entries,
    solution: Floats,
    cells: Indices,
    strain: Floats,
    gathered: Floats,
    thread: int,
) -> None:
    """Fills the strain of the listed cells."""
    rows = strain.shape[1] * len(moduli)
    for cell in cells:
        first = entries.start[cell]
        operator = operators.unpacked[thread] if unpack(operators, cell, thread) else operators.stored[cell]
        if entries.plain[cell]:
            for j in range(len(dofs)):
                gathered[j] = solution[np.uint64(entries.equations[np.uint64(first + j)])]
        else:
            for j in range(len(dofs)):
                gathered[j] = 0.0
            for entry in range(first, entries.start[cell + 1]):
                gathered[entries.dofs[entry]] += entries.weights[entry] * solution[entries.equations[entry]]
        for row in range(0, rows, ROWS):
            at, wanted = cell * rows + row, min(ROWS, rows - row)
            strains = times_vector((operator, row * len(dofs), len(dofs)), wanted, len(dofs), gathered, 0)
            if wanted == ROWS:
                store(strain, at, spread(strains))
            else:
                for i in range(wanted):
                    store_first(strain, at + i, 1, spread(strains[i]))

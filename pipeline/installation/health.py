"""Checks that the installation works. Each returns what it found, or raises with the mend."""

import os
import shutil
import sys
import sysconfig
from collections.abc import Callable
from importlib import metadata
from pathlib import Path

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.errors import RunError
from striation.installation.floors import unmet
from striation.solvers.runtime.machine import available_cores, available_memory


def _libraries() -> str:
    if lacking := unmet(metadata.requires("striation") or []):
        raise RunError(f"this environment has {', '.join(lacking.values())}; install {' '.join(map(repr, lacking))}")
    return "none is missing or too old"


def _dolfinx() -> str:
    try:
        from striation.solvers.fe.model import dolfinx
    except ImportError as error:
        mend = "off x86-64 Linux with glibc 2.34 or later, install it with `conda env create -f environment.yml`"
        raise RunError(f"{error}; {mend}") from None
    return str(dolfinx.__version__)


def _gmsh() -> str:
    from striation.meshes.generated.session import gmsh_session

    with gmsh_session() as gmsh:
        return str(gmsh.__version__)


def _compiler() -> str:
    name = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()[0]
    if not shutil.which(name):
        raise RunError(f"{name} is not on the path; on Debian or Ubuntu run: sudo apt-get install gcc")
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        raise RunError("Python.h is missing; on Debian or Ubuntu run: sudo apt-get install python3-dev")
    return name


def _mpi() -> str:
    from mpi4py import MPI

    launcher = shutil.which("mpiexec", path=str(Path(sys.executable).parent)) or shutil.which("mpiexec")
    library = " ".join(MPI.Get_library_version().splitlines()[0].split())
    return f"{library}; start ranks with {launcher}" if launcher else f"{library}; no mpiexec, so one rank only"


def _resources() -> str:
    return f"{available_memory() / 1e9:.1f} GB on this node, and --jobs {available_cores()} by default"


def _cache() -> str:
    from striation.solvers.jit.cache_folder import cache_folder

    return str(cache_folder())


def _solver() -> str:
    """Cycles a small specimen in both states, which also fills the caches."""
    from striation.inputs.studies.crack_advance import CrackAdvance
    from striation.simulation.context import Context
    from striation.studies.crack_advance import run as crack_advance

    for state in ("plane-stress", "plane-strain"):
        case: Case[CrackAdvance] = Case(
            study={"kind": "crack-advance", "releases": 1},
            specimen={"kind": "compact", "width": "36 mm", "crack_length": "16 mm", "state": state},
            material={"name": "ti6al4v-hip"},
            loading={"max": "15 MPa√m"},
            mesh={"grading": 0.4},
        )
        if not crack_advance.run(case, Context()).results[outputs.CTOD_PLASTIC] > 0:
            raise RunError("a test specimen did not yield; delete the cache folder and try again")
    return "a test specimen ran in plane stress and plane strain"


def _plots() -> str:
    import matplotlib.font_manager  # builds the font cache

    return matplotlib.__version__


CHECKS: dict[str, Callable[[], str]] = {
    "libraries": _libraries,
    "dolfinx": _dolfinx,
    "gmsh": _gmsh,
    "C compiler": _compiler,
    "MPI": _mpi,
    "resources": _resources,
    "cache": _cache,
    "solver": _solver,
    "matplotlib": _plots,
}

"""What a study is given beside its case."""

from collections.abc import Callable
from dataclasses import dataclass, field

from striation.solvers.runtime.machine import available_cores
from striation.solvers.runtime.parallel import Comm, all_ranks, this_rank
from striation.solvers.runtime.timing import Timings
from striation.storage.checkpoint import Checkpoint


@dataclass
class Context:
    """What a study may use. On several ranks every rank runs the study, and rank 0 stores its outcome."""

    comm: Comm = field(default_factory=this_rank)
    jobs: int = 1
    progress: Callable[[float, str], None] = lambda done, doing: None
    forewarn: Callable[[str], None] = lambda warning: None  # hears what is known before the work starts
    timings: Timings = field(default_factory=Timings)
    checkpoint: Checkpoint = field(default_factory=Checkpoint)
    estimate: bool = True  # whether to spend time on error bars, and on other values of the modelling choices
    tolerance: float | None = None  # a share that the bars of the headline results are to be within

    @property
    def threads(self) -> int:
        """For one solve. They wait for each other, so each needs a core that no other rank has."""
        return min(self.jobs, available_cores()) if self.jobs > 1 and all_ranks().size == 1 else 1

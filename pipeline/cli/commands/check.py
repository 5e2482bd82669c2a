"""`striation check`."""

from collections.abc import Iterator

from striation.case import Case, shown_in, sweep_cases
from striation.cli.accounts import say_what_was_read
from striation.cli.arguments import CaseFile, Settings, read_case
from striation.cli.console import complain, say
from striation.execution.forewarning import sweep_doubts
from striation.execution.levels import make_levels
from striation.inputs.display.current import speaking
from striation.inputs.doubts.case import doubts_of
from striation.inputs.errors import InputError
from striation.inputs.specimens.mesh_file import BROKEN

MOST_POINTS_NAMED = 5


def command(case: CaseFile, settings: Settings = None) -> None:
    """Check a case file without running it, and warn of values that look like slips."""
    checked = read_case(case, settings)
    with speaking(shown_in(checked)):
        say(f"{case} {_verdict(checked)}.")


def _verdict(case: Case) -> str:
    """Prints the warnings, and says whether the case is sound."""
    what = f"a {case.study.kind} study of the {case.specimen.kind} specimen"
    if case.convergence:
        if not case.sweep and (case.mesh.tip_size is None or case.specimen.state == "3d"):
            make_levels(case)  # slow, but only the study knows the meshes that these levels start from
        what += f", at {case.convergence.levels} levels of {case.convergence.key_in(case.study)}"
    unsound = 0

    def points() -> Iterator[tuple[int, Case | InputError]]:
        nonlocal unsound
        for number, _, point in sweep_cases(case):
            if isinstance(point, InputError) and (unsound := unsound + 1) <= MOST_POINTS_NAMED:
                complain(f"point {number} will fail: {point}", "warning")
            yield number, point

    doubts = sweep_doubts(points(), len(case.sweep)) if case.sweep else doubts_of(case, case.study)
    slips = doubts.lasting + doubts.forecasts
    for warning in case.material.stand_ins() + doubts.ranges + slips:
        complain(warning, "warning")
    say_what_was_read(warnings=True)
    if case.sweep:
        what += f", swept over {len(case.sweep):,} points" + f", of which {unsound:,} will fail" * bool(unsound)
    if broken := any(BROKEN in warning for warning in doubts.ranges):
        what += ", but its mesh looks broken"
    elif slips:
        what += ", but something in it looks amiss"
    return f"{'can run' if unsound or broken or slips else 'is sound'}: {what}"

"""What can be seen to be amiss in a case without solving it. None of it stops a run.

The limits here are judgements, not measurements: wide enough for real metals, and so only for slips by large factors.
"""

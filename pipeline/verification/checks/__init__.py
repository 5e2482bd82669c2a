"""One module for each topic.

It has a `TITLE`, a line on what it `COMPARES`, a docstring on its method, and functions marked with `@check`.
If it has unexplained rows, `UNEXPLAINED` says what they mean for a user.
"""

"""The warnings that users can filter by name."""


class ConvergenceWarning(RuntimeWarning):
    """The MaxEnt density could not be made to meet its moment constraints."""


class BadVariableWarning(UserWarning):
    """`screen` could not analyse some variables; their `status` says why."""


class ReadWarning(UserWarning):
    """`read_table` met something in a file that its user should know about."""

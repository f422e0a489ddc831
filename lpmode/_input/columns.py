"""Pick the column of a user's table that is to be analysed."""

import difflib

import pandas as pd

_NAMES_LISTED = 12


def numeric_columns(table: pd.DataFrame) -> list:
    """The columns that hold numbers, if perhaps stray text too."""
    return [
        name
        for name, column in table.items()
        if (column.dtype.kind in "biuf" and column.notna().any())
        or (column.dtype == object and any(isinstance(v, float) and v == v for v in column))
    ]


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_LISTED:,} more" if len(names) > _NAMES_LISTED else ""
    return ", ".join(map(repr, names[:_NAMES_LISTED])) + more


def choose_column(table: pd.DataFrame, name: str | None) -> pd.Series:
    """The named column, or the only numeric one."""
    names = [str(column) for column in table.columns]
    if name is None:
        numeric = [str(column) for column in numeric_columns(table)]
        if not numeric:
            raise ValueError(f"No column holds numbers. The columns are {_listed(names)}.")
        if len(numeric) > 1:
            raise ValueError(
                f"Several columns hold numbers. Set the option column to one of {_listed(numeric)}."
            )
        name = numeric[0]
    if name not in names:
        close = difflib.get_close_matches(name, names, 1)
        hint = f"Did you mean {close[0]!r}?" if close else f"The columns are {_listed(names)}."
        raise ValueError(f"There is no column {name!r}. {hint}")
    column = table.iloc[:, names.index(name)]
    if column.dtype.kind == "O" and (text := [v for v in column if isinstance(v, str)]):
        raise ValueError(
            f"The column {name!r} holds text, such as {text[0]!r}. Correct it, or name it in the "
            "option missing."
        )
    return column

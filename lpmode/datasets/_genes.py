"""The three breast cancer microarray studies."""

import warnings
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lpmode._reading import read_table
from lpmode._runtime.warnings import ReadWarning
from lpmode.datasets._credits import credited
from lpmode.datasets._download import damaged, fetch, load
from lpmode.datasets._rfiles import read_expression_set
from lpmode.datasets._sources import SOURCES

_TRANSBIG_SHAPE = (198, 22_283)
_TRANSBIG_CLASSES = [134, 64]


class Expression(NamedTuple):
    """A study of gene expression.

    Attributes
    ----------
    values : pandas.DataFrame
        A row for each tumour and a column for each gene.
    labels : pandas.Series
        The class of each tumour.
    """

    values: pd.DataFrame
    labels: pd.Series


def _from_r(name: str, *label_columns: str) -> Expression:
    source = SOURCES[name]
    path = fetch(source)
    values, samples = read_expression_set(path)
    for column in label_columns:
        if column in samples:
            return Expression(credited(values, name), samples[column].rename("metastasis"))
    raise damaged(path, source, f"it has no column {label_columns[0]!r} among {list(samples)}")


def veer() -> Expression:
    """78 tumours by 24,481 genes, labelled by metastasis.

    36,458 values are missing, 293 genes wholly. 9,086 are clipped at +-2, and can pose as modes.

    Returns
    -------
    Expression
        The matrix of tumours by genes, and a label for each tumour.
    """
    return _from_r("veer", "class")


def vijver(*, full: bool = False) -> Expression:
    """319 tumours by the 500 most variable genes, labelled by metastasis.

    Parameters
    ----------
    full : bool
        Load the cohort of 295 by 24,481 genes instead. That reader has been tested on a small
        file of the same format, not on the real one.

    Returns
    -------
    Expression
        The matrix of tumours by genes, and a label for each tumour.
    """
    return _from_r("vijver", "class", "e.dmfs") if full else _from_r("vijver subset", "e.dmfs")


def transbig(*, full: bool = False) -> Expression:
    """198 tumours by the 76 probes of a prognostic signature, labelled by ER status.

    Parameters
    ----------
    full : bool
        Load all 22,283 probes instead. That reader has been tested on a small file of the same
        format, not on the real one.

    Returns
    -------
    Expression
        The matrix of tumours by genes, and a label for each tumour.
    """
    if full:
        return load(SOURCES["transbig"], _read_transbig)
    from scipy.io import arff

    table = pd.DataFrame(arff.loadarff(fetch(SOURCES["transbig subset"]))[0])
    labels = table["er"].str.decode("ascii").rename("ER status")
    return Expression(credited(table.filter(regex="^X"), "transbig subset"), labels)


def _read_transbig(path: Path) -> Expression:
    """GEO's file has no fixed hash, so its shape and its labels must vouch for it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ReadWarning)  # about a web page that came in its place
        probes = read_table(path)
    status = probes.attrs.pop("characteristics", {}).get("er")
    values, labels = probes.T, pd.Series(status, index=probes.columns, name="ER status")
    classes = labels.value_counts().tolist()
    if values.shape != _TRANSBIG_SHAPE or classes != _TRANSBIG_CLASSES:
        raise ValueError(f"it has the shape {values.shape} and ER classes of {classes}")
    return Expression(credited(values, "transbig"), labels)

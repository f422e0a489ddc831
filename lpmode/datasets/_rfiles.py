"""Read R's data files."""

import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from lpmode._runtime.extras import require


def _convert(rdata: Any, parsed: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About R classes without a Python twin, and encodings.
        return rdata.conversion.convert(parsed)


def read_object(path: Path, name: str) -> Any:
    rdata = require("rdata", "data")
    return _convert(rdata, rdata.parser.parse_file(path))[name]


def _resolved(node: Any) -> Any:
    """Follow references, and promises to their values."""
    while node is not None and node.info.type.name in ("REF", "PROM"):
        node = node.referenced_object if node.info.type.name == "REF" else node.value[0]
    return node


def _entries(pairs: Any) -> dict[str, Any]:
    """The entries of an R pair list, by name."""
    entries = {}
    while (pairs := _resolved(pairs)) is not None and pairs.info.type.name == "LIST":
        entries[_resolved(pairs.tag).value.value.decode()] = _resolved(pairs.value[0])
        pairs = pairs.value[1]
    return entries


def read_expression_set(path: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The samples-by-genes matrix and the sample table of a Bioconductor ExpressionSet.

    `rdata` converts the environment that holds the matrix to an empty one, without an error,
    so this walks the parsed file.
    """
    rdata = require("rdata", "data")
    parsed = rdata.parser.parse_file(path)
    (expression_set,) = _entries(parsed.object).values()
    slots = _entries(expression_set.attributes)
    environment = slots["assayData"].value
    variables = _entries(environment.frame)
    for bucket in _resolved(environment.hash_table).value or ():
        variables |= _entries(bucket)

    def converted(node: Any) -> Any:
        return _convert(rdata, rdata.parser.RData(parsed.versions, parsed.extra, node))

    matrix = converted(variables["exprs"]).to_pandas().T.rename_axis(index=None, columns=None)
    samples = converted(_entries(slots["phenoData"].attributes)["data"])
    return matrix.rename(index=str, columns=str), samples.set_axis(matrix.index.map(str))

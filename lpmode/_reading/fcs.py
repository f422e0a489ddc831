"""Read flow cytometry's FCS files, through FlowIO."""

import io
import re

import numpy as np
import pandas as pd

from lpmode._reading.binary import reading_as
from lpmode._reading.picking import unique
from lpmode._reading.request import Request
from lpmode._runtime.extras import require


def is_fcs(start: bytes) -> bool:
    return bool(re.match(rb"FCS\d\.\d    ", start))


def _spills_over(keywords: dict[str, str]) -> bool:
    """The keyword holds the count of channels, their names, and then the matrix."""
    count, *fields = (keywords.get("spillover") or keywords.get("spill") or "0").split(",")
    try:
        size = int(count)
        return not np.allclose(np.array(fields[size:], float), np.eye(size).ravel())
    except ValueError:
        return False


def read_fcs(content: bytes, request: Request) -> pd.DataFrame:
    """A row for each event. A column has its marker's name, or else its detector's."""
    flowio = require("flowio", "fcs")
    with reading_as("FCS"):
        data = flowio.FlowData(io.BytesIO(content))
        events = data.as_array(preprocess=True)  # undoes the gain and any logarithmic amplifier
    asked = {*request.columns, *request.exclude}
    names = unique(
        [
            detector if detector in asked else marker.strip() or detector
            for detector, marker in zip(data.pnn_labels, data.pns_labels, strict=True)
        ]
    )
    if _spills_over(data.text):
        request.notes.append(
            "The file holds a spillover matrix, which was not applied. Light from one dye can "
            "make a peak in another's channel, so compensate first where that matters."
        )
    frame = pd.DataFrame(events, columns=names, copy=False)
    frame.attrs["detectors"] = dict(zip(names, data.pnn_labels, strict=True))
    return frame

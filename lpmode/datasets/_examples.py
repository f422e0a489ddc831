"""The gallery's data sets, which the paper does not use."""

import pandas as pd

from lpmode.datasets._credits import credited
from lpmode.datasets._download import fetch
from lpmode.datasets._rfiles import read_object
from lpmode.datasets._sources import SOURCES


def kmers() -> pd.DataFrame:
    """The k-mer spectrum of an Arabidopsis hybrid: how often its 21-letter words were sequenced.

    Returns
    -------
    pandas.DataFrame
        A histogram: ``count`` different words were each read ``coverage`` times. The last row
        gathers all that were read more than a million times.
    """
    table = pd.read_csv(fetch(SOURCES["kmers"]), sep=" ", names=["coverage", "count"])
    return credited(table, "kmers")


def hashtags() -> pd.DataFrame:
    """The counts of 4 antibody tags, which mark a cell's sample of origin, in 15,841 droplets.

    Returns
    -------
    pandas.DataFrame
        A row for each droplet, indexed by its barcode, and a column for each tag.
    """
    table = pd.read_csv(fetch(SOURCES["hashtags"]), index_col=0)
    return credited(table.rename_axis("barcode"), "hashtags")


def camera_traps() -> pd.DataFrame:
    """The time of day of 1,098 photographs of 8 mammals in Kerinci Seblat National Park, Sumatra.

    Returns
    -------
    pandas.DataFrame
        A row for each sighting: its ``species``, its ``hour`` from 0 to 24, and the ``zone`` of
        the park.
    """
    raw = read_object(fetch(SOURCES["camera_traps"]), "kerinci").reset_index(drop=True)
    table = pd.DataFrame(
        {
            "species": raw["Sps"].astype(str),
            "hour": 24 * raw["Time"],
            "zone": raw["Zone"].astype(int),
        }
    )
    return credited(table, "camera_traps")

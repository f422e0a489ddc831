"""The stages of the automatic method, in order, for one variable."""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto import choice, families, mixtures, valleys
from lpmode.kernels.auto import request as stages
from lpmode.kernels.auto.cells import Cells, make_cells
from lpmode.kernels.auto.choice import Model, choose_model
from lpmode.kernels.auto.count import Count, prune, weigh
from lpmode.kernels.auto.dip import dip
from lpmode.kernels.auto.profile import Profile, with_point_masses
from lpmode.kernels.auto.report import MASS, MODE, tabulate, to_data_units
from lpmode.kernels.auto.request import Request
from lpmode.kernels.auto.roughness import roughness
from lpmode.kernels.auto.tally import Tally, standardise, total, without_blur, without_wild_values
from lpmode.kernels.auto.ties import Ties, untie
from lpmode.kernels.jit import Floats, borrowing, kernel

_OVER_PLAIN = 3.0  # what a refit must gain over a model with one component or less for a peak
_OVER_FLEXIBLE = -8.0  # and over one with spare components, LP terms or steps


class Search(NamedTuple):
    """Cells are on the standard scale, x = origin + span * position. Peaks are in data units."""

    origin: float
    span: float
    ties: Ties
    cells: Cells  # without the point masses
    model: Model
    profile: Profile  # with the unsupported valleys filled
    refitted: Floats  # its heights, with each peak's top fitted again
    verdict: Count
    dip: float  # times the root of the effective sample size; NaN for two values
    separation: float
    roughness: float
    peaks: Floats
    weight: float  # of all the data
    distinct: int
    set_aside: float  # the weight of the wild values


@kernel
def _forced(cells: Cells, size: int) -> Floats:
    """Cell probabilities with a peak for each of `size` equally wide groups."""
    mixture, shares = mixtures.evenly_spread(cells, size), np.empty(cells.counts.size)
    parts = np.empty((size, shares.size))
    mixtures.refine(cells, mixture, True, 2, shares)
    mixtures.fill_parts(cells, mixture, parts, shares)
    for i in range(shares.size):
        shares[i] = 0.0
        for k in range(size):
            shares[i] = max(shares[i], parts[k, i] * cells.widths[i])
    return shares


@kernel
def _merge_one(profile: Profile, peaks: Floats, resolution: float, min_mass: float) -> bool:
    """Fill the valley of the lightest peak that is too small or too near another, if any."""
    size, worst, towards = peaks.shape[0], -1, 0
    for peak in range(size if size > 1 else 0):
        before = peaks[peak, MODE] - peaks[peak - 1, MODE] if peak else np.inf
        after = peaks[peak + 1, MODE] - peaks[peak, MODE] if peak + 1 < size else np.inf
        near = min(before, after) < resolution
        if (near or peaks[peak, MASS] < min_mass) and (
            worst < 0 or peaks[peak, MASS] < peaks[worst, MASS]
        ):
            worst, towards = peak, 0 if not near else -1 if before < after else 1
    if worst < 0:
        return False
    cells, heights, turns = profile.cells, profile.heights, valleys.turning_cells(profile.heights)
    if towards:
        valleys.apply(valleys.filling(cells, heights, turns, worst, towards), heights)
    else:
        valleys.apply(valleys.weakest(cells, heights, turns, worst, worst), heights)
    return True


@borrowing
def _needed_by_refit(model: Model, peaks: int, without: int) -> float:
    plain = model.kind in (choice.PLAIN, choice.MIXTURE) and model.components <= peaks
    if not plain or without & stages.SPARING:
        return _OVER_FLEXIBLE
    # A normal that has beaten a skewed family and the LP terms needs no other check.
    normal = model.kind == choice.PLAIN and model.family == families.NORMAL
    return np.inf if normal else _OVER_PLAIN


@kernel
def search(tally: Tally, request: Request) -> Search:
    """Analyse two or more values. The tally is used up."""
    tally = tally if request.without & stages.BLUR else without_blur(tally)
    n, distinct = total(tally.weights), tally.values.size
    tally, ties = untie(tally, request.without)
    smooth = total(tally.weights)
    tally = tally if request.without & stages.WILD else without_wild_values(tally)
    kept, low, high = total(tally.weights), tally.values[0], tally.values[-1]
    origin, span = standardise(tally)

    worth = min(kept / total(tally.variances), 1.0)  # effective observations in a unit of weight
    rough = 1.0 if request.without & stages.ROUGHNESS else roughness(tally, worth)
    worth /= rough
    if request.effective_n:
        worth = min(worth, request.effective_n / n)
    cells = make_cells(tally, worth * kept)

    depth = smooth_depth = dip(cells) * math.sqrt(cells.n)
    tied = 1.0 - distinct / n
    model = choose_model(cells, depth, request.without)
    profile = with_point_masses(cells, model.shares, ties, origin, span, worth)
    modelled = valleys.turning_cells(profile.heights).size // 2
    count = weigh(profile, model, smooth_depth, tied, request.without)
    if profile.heights.size > cells.counts.size:
        depth = dip(profile.cells) * math.sqrt(profile.cells.n)
    if distinct == 2 and modelled == 2:
        depth = np.nan
    needed = _needed_by_refit(model, modelled, request.without)
    for size in range(max(request.n_modes - 2, 2), request.n_modes + 1):
        if modelled < request.n_modes and size <= mixtures.MOST_COMPONENTS:
            forced = with_point_masses(cells, _forced(cells, size), ties, origin, span, worth)
            reached = valleys.turning_cells(forced.heights).size // 2
            if reached > modelled:
                profile, modelled, needed = forced, reached, np.inf
    if request.n_modes or not request.without & stages.FILLING:
        prune(profile, request.n_modes or count.supported)

    refitted = np.empty(profile.heights.size)
    peaks = tabulate(profile, tally.values, needed, refitted)
    for _ in range(modelled):
        if not _merge_one(profile, peaks, request.resolution / abs(span), request.min_mass):
            break
        peaks = tabulate(profile, tally.values, needed, refitted)
        # Valleys that the user has ruled out are no evidence.
        count = weigh(profile, model, smooth_depth, tied, request.without)
    separation = 0.0
    for i in range(refitted.size if peaks.shape[0] > 1 else 0):
        separation += 0.5 * abs(profile.heights[i] - count.one_peaked[i]) * profile.cells.widths[i]
    to_data_units(peaks, ties, (origin, span), (low, high), n)
    return Search(
        origin,
        span,
        ties,
        cells,
        model,
        profile,
        refitted,
        count,
        depth,
        separation,
        rough,
        peaks,
        n,
        distinct,
        smooth - kept,
    )

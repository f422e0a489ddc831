"""The explorer of simulated samples."""

import ipywidgets as w
import numpy as np
import pandas as pd
from scipy import stats

import lpmode
from lpmode import baselines, simulation
from lpmode._results.display import plural, position
from lpmode.plots import style
from lpmode.plots.data import ceiling, histogram
from lpmode.widgets import _charts as charts
from lpmode.widgets._base import Explorer, control, toolbar

_OWN = "your mixture"
_BATCH = 100
# Each method's name in `simulation.METHODS`, colour and dashes.
_METHODS = {
    "LPMode": ("MaxEnt", style.BLUE, "0"),
    "find_modes": ("find_modes", style.VERMILION, "7 3"),
    "KDE": ("Silverman modes", style.GREEN, "0"),
    "mixture": ("Mixture modes", style.PURPLE, "7 3"),
}


class SimulationExplorer(Explorer):
    """Draw from a known density and see what each method makes of the sample.

    `result` maps "truth", "sample" and each method's name to its object. After a batch,
    `rates` holds the frame from `lpmode.simulation.run`.
    """

    def __init__(self) -> None:
        self.rates: pd.DataFrame | None = None
        self._seed = 0
        main = {
            "distribution": control(
                w.Dropdown, "Density", options=[*simulation.DISTRIBUTIONS, _OWN], value="D8"
            ),
            "n": control(
                w.SelectionSlider, "n", "240px", options=[50, 100, 250, 500, 1000], value=250
            ),
            "again": w.Button(description="Draw again"),
            "batch": w.Button(description=f"Run {_BATCH} samples"),
        }
        shape = {
            "share": control(
                w.FloatSlider,
                "Second group's share",
                "320px",
                value=0.3,
                min=0.05,
                max=0.95,
                step=0.05,
            ),
            "distance": control(
                w.FloatSlider, "Distance", "250px", value=3, min=0, max=8, step=0.25
            ),
            "spread": control(w.FloatSlider, "Spread", "250px", value=1, min=0.1, max=3, step=0.1),
        }
        self._own_only = toolbar(*shape.values())
        super().__init__(main | shape, toolbar(*main.values()), self._own_only)

    def _truth(self) -> simulation.Distribution:
        if self._value("distribution") != _OWN:
            return simulation.DISTRIBUTIONS[self._value("distribution")]
        share, second = (
            self._value("share"),
            stats.norm(self._value("distance"), self._value("spread")),
        )
        return simulation.Distribution(_OWN, [(1 - share, stats.norm()), (share, second)])

    def _view(self, changed: str) -> str:
        self._own_only.layout.display = None if self._value("distribution") == _OWN else "none"
        self._seed += changed == "again"
        truth, n = self._truth(), self._value("n")
        sample = truth.sample(n, self._seed)
        fits = {
            "LPMode": lpmode.fit(sample, truth.reference),
            "find_modes": lpmode.find_modes(sample),
            "KDE": baselines.kde(sample),
            "mixture": baselines.gaussian_mixture(sample),
        }
        self.result = {"truth": truth, "sample": sample, **fits}
        if changed == "batch":
            methods = {name: method for name, (method, *_) in _METHODS.items()}
            self.rates = simulation.run(
                _BATCH, sizes=[n], distributions=truth, methods=methods, progress=False
            )
        elif changed != "again":
            self.rates = None
        return self._show(truth, sample, fits)

    def _show(self, truth: simulation.Distribution, sample: np.ndarray, fits: dict) -> str:
        bars = histogram(sample)
        x = np.linspace(bars.edges[0], bars.edges[-1], charts.POINTS)
        true_density, panels = truth.pdf(x), []
        for names in (("LPMode", "find_modes"), ("KDE", "mixture")):
            chart = charts.histogram_chart(
                bars, "x (simulated)", (x[0], x[-1]), 1.1 * ceiling(bars, true_density)
            )
            chart.line(x, true_density, style.INK, "truth", "2 3", 1.5)
            for name in names:
                fit, (_, colour, dash) = fits[name], _METHODS[name]
                modes = fit.modes[(fit.modes >= x[0]) & (fit.modes <= x[-1])]
                chart.line(x, fit.pdf(x), colour, name, dash)
                chart.dots(modes, fit.pdf(modes), colour)
            panels.append(chart)
        found = {"truth": truth, **fits}
        table = pd.DataFrame({"method": list(found), "count": [f.n_modes for f in found.values()]})
        if self.rates is not None:
            table[f"right in {_BATCH}"] = ["", *(f"{r:.0f}%" for r in self.rates["correct_true"])]
        table["at"] = [", ".join(position(m, np.ptp(x)) for m in f.modes) for f in found.values()]
        count = plural(truth.n_modes, "mode")
        caption = f"Simulated: {sample.size} values from {truth.name}, which has {count}."
        return charts.paragraph(caption) + charts.row(*panels) + charts.table(table)

"""The explorer of one variable."""

import io
from html import escape
from typing import Any

import ipywidgets as w
import numpy as np
import pandas as pd

import lpmode
from lpmode import datasets
from lpmode._input.columns import choose_column, numeric_columns
from lpmode._paper.references import FAMILIES
from lpmode.plots import style
from lpmode.widgets import _charts as charts
from lpmode.widgets._base import Explorer, control, toolbar

_HIGHEST_ORDER = 12
_SETTINGS = ("reference", "max_order", "criterion", "estimator")


class VariableExplorer(Explorer):
    """Fit one variable by either method, and change every setting of the paper's.

    `x` is a variable, or a DataFrame to pick columns from. `result` holds the current fit, and
    `code` the line that makes it.
    """

    def __init__(self, x: Any = None) -> None:
        self.code = ""
        # For each data set: the expression that gives it, and the data.
        self._data: dict[str, tuple[str, Any]] = {} if x is None else {"your data": ("x", x)}
        self._data |= {
            "acidity": ("lpmode.datasets.acidity()", datasets.acidity()),
            "stamps": ("lpmode.datasets.stamps()", datasets.stamps()),
            "GDP 1990": (
                "lpmode.datasets.gdp().loc[1990]",
                datasets.gdp().loc[1990].rename("GDP per worker"),
            ),
        }
        self._upload = w.FileUpload(description="Upload a file")
        choosers = {
            "data": control(w.Dropdown, "Data", options=list(self._data)),
            "column": control(w.Dropdown, "Column"),
            "upload": self._upload,
            "method": control(
                w.Dropdown, "Method", options=[("automatic", "auto"), ("the paper's", "paper")]
            ),
        }
        settings = {
            "reference": control(w.Dropdown, "G", "150px", options=list(FAMILIES)),
            "max_order": control(w.IntSlider, "Order", "240px", value=6, min=1, max=_HIGHEST_ORDER),
            "criterion": control(
                w.Dropdown, "Criterion", "150px", options=[("BIC", "bic"), ("AIC", "aic")]
            ),
            "estimator": control(
                w.Dropdown, "Estimator", "170px", options=[("MaxEnt", "maxent"), ("L2", "l2")]
            ),
        }
        terms = {
            f"term {order}": control(w.Checkbox, str(order), "46px", indent=False)
            for order in range(1, _HIGHEST_ORDER + 1)
        }
        self._terms = list(terms.values())
        self._terms_given = False
        self._paper_only = w.VBox(
            [toolbar(*settings.values()), toolbar(w.Label("LP terms"), *self._terms)]
        )
        super().__init__(choosers | settings | terms, toolbar(*choosers.values()), self._paper_only)

    def _take_upload(self) -> None:
        (file,) = self._upload.value
        self._upload.value = ()  # So that the same file can be sent again.
        table = lpmode.read_table(io.BytesIO(file["content"]))
        self._data[file["name"]] = f"lpmode.read_table({file['name']!r})", table
        self.controls["data"].options = list(self._data)
        self.controls["data"].value = file["name"]

    def _variable(self, changed: str) -> tuple[str, Any]:
        expression, data = self._data[self._value("data")]
        column, is_table = self.controls["column"], isinstance(data, pd.DataFrame)
        column.layout.display = None if is_table else "none"
        if not is_table:
            return expression, data
        if changed in ("", "data", "upload"):
            column.options = [(str(name), name) for name in numeric_columns(data)]
            column.index = 0 if column.options else None
        name = column.value
        return f"{expression}[{name!r}]", choose_column(data, None if name is None else str(name))

    def _fit(self, changed: str, expression: str, x: Any) -> tuple[str, Any]:
        if self._value("method") == "auto":
            return f"lpmode.find_modes({expression})", lpmode.find_modes(x)
        options = {name: self._value(name) for name in _SETTINGS}
        self._terms_given = changed.startswith("term") or (
            changed == "estimator" and self._terms_given
        )
        if self._terms_given:
            options["terms"] = [j + 1 for j in range(options["max_order"]) if self._terms[j].value]
        result = lpmode.fit(x, **options)
        for order, box in enumerate(self._terms, 1):
            box.value = bool(order in result.selected)
            box.layout.display = None if order <= options["max_order"] else "none"
        arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
        return f"lpmode.fit({expression}, {arguments})", result

    def _view(self, changed: str) -> str:
        self.code = ""
        self._paper_only.layout.display = None if self._value("method") == "paper" else "none"
        if changed == "upload" and self._upload.value:
            self._take_upload()
        self.code, result = self._fit(changed, *self._variable(changed))
        self.result = result
        # Few resamples keep the controls lively; the summary says how many.
        intervals = result.bootstrap(int(np.clip(2e6 / result.n, 20, 200)), progress=False)
        density = charts.density_chart(result)
        for low, high, height in zip(
            intervals.low, intervals.high, result.pdf(result.modes), strict=True
        ):
            if np.isfinite(low):
                density.line([low, high], [height, height], style.VERMILION)
        modes = intervals.to_frame()[["mode", "low", "high"]].assign(mass=result.masses)
        code_style = "white-space:pre-wrap;overflow-wrap:anywhere;color:inherit;background:#f3f4f6"
        return "".join(
            [
                charts.paragraph(result.summary()),
                charts.row(density, charts.comparison_chart(result), charts.means_chart(result)),
                charts.table(modes),
                charts.paragraph(intervals.summary()),
                f'<code style="{code_style}">{escape(self.code)}</code>',
            ]
        )

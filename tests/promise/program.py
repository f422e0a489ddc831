"""A user's program, written against release 9caedfa, that prints what each use gave it.

`release.json` is its output under that release, and is never renewed:
PYTHONPATH=RELEASE python tests/promise/program.py RELEASE > tests/promise/release.json
"""

import ast
import inspect
import io
import json
import sys
import tempfile
import warnings
from contextlib import redirect_stdout
from importlib.metadata import EntryPoint
from pathlib import Path
from tomllib import loads

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import lpmode

X = np.random.default_rng(0).normal(np.repeat([10.0, 16.0], 60))
ONES = np.ones(X.size)
TABLE = pd.DataFrame({"pair": X, "one": np.random.default_rng(1).normal(size=X.size)})
BOOTSTRAP = "modes standard_error low high recovery count_distribution distribution n_resamples"
RESULT = (
    "modes antimodes masses n_modes n n_missing status reference reference_name lp_means selected"
)


def kind(value):
    """As much of a value as a program can rely on."""
    if isinstance(value, pd.DataFrame):
        return {"frame": [str(name) for name in value.columns]}
    if isinstance(value, np.ndarray):
        return f"array of {value.ndim} dimensions, dtype kind {value.dtype.kind}"
    for known in (bool, int, float, str, pd.Series, plt.Axes, list):
        if isinstance(value.item() if isinstance(value, np.generic) else value, known):
            return known.__name__
    return "distribution" if hasattr(value, "cdf") and hasattr(value, "ppf") else "object"


def attributes(value, names):
    return {name: kind(getattr(value, name)) for name in names.split()}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        "positional": [p.name for p in parameters if p.kind == p.POSITIONAL_OR_KEYWORD],
        "defaults": {p.name: repr(p.default) for p in parameters if p.default is not p.empty},
    }


def names():
    found = {}
    for module in lpmode, lpmode.baselines, lpmode.datasets, lpmode.simulation, lpmode.widgets:
        for name in module.__all__:
            value, entry = getattr(module, name), {}
            built_by_users = name == "Distribution" or name.endswith("Explorer")
            if inspect.isfunction(value) or built_by_users:
                entry = signature(value)
            if inspect.isclass(value):
                for method, function in inspect.getmembers_static(value, inspect.isfunction):
                    if method[0] != "_" and function.__module__.startswith("lpmode"):
                        entry[method] = signature(function)
                bases = Warning, UserWarning, RuntimeWarning, OSError, tuple, lpmode.ModeResult
                entry["bases"] = {b.__name__: True for b in bases if issubclass(value, b)}
            found[f"{module.__name__}.{name}"] = entry
    return found


def any_result(result):
    intervals = result.bootstrap(n_resamples=20, confidence_level=0.9, rng=1, progress=False)
    return attributes(result, RESULT) | {
        "count": result.n_modes,
        "calls": [
            kind(value)
            for value in (
                *(result.pdf(x=X), result.cdf(x=X), result.comparison_density(u=[0.2, 0.5])),
                *(result.sample(n=5, rng=0), result.predict(x=X), result.summary()),
                *(*result.plot(ax=None), *result.plot(plt.subplots(1, 2)[1])),
            )
        ],
        "to_frame": kind(result.to_frame()),
        "bootstrap": attributes(intervals, f"{BOOTSTRAP} n_failed confidence_level")
        | {"to_frame": kind(intervals.to_frame()), "summary": kind(intervals.summary())},
    }


def find_modes():
    result = lpmode.find_modes(x=X, weights=ONES, nan_policy="raise")
    return (
        any_result(result)
        | attributes(result, "pvalue evidence point_mass separation n_outliers")
        | {
            "pvalue_at_most": kind(result.pvalue_at_most(k=2)),
            "mode_tree": kind(result.mode_tree()),
            "plots": [kind(result.plot_evidence(ax=None)), kind(result.plot_mode_tree(ax=None))],
            "constant": lpmode.find_modes([3.0] * 9).status,
            "missing": lpmode.find_modes([*X, np.nan], nan_policy="omit").n_missing,
        }
    )


def fit():
    result = lpmode.fit(x=X, weights=ONES, nan_policy="raise")
    test = result.goodness_of_fit(n_resamples=19, rng=0, progress=False)
    settings = {
        name: {"reference": name}
        for name in ("normal", "exponential", "gamma", "lognormal", "t", "uniform")
    } | {
        "frozen": {"reference": stats.norm(13, 3)},
        "l2": {"max_order": 8, "criterion": "aic", "estimator": "l2"},
        "terms": {"criterion": "bic", "estimator": "maxent", "terms": [2, 4]},
    }
    fits = {name: lpmode.fit(X, **options) for name, options in settings.items()}
    return (
        any_result(result)
        | attributes(result, "bumps coefficients intercept converged")
        | {"goodness_of_fit": attributes(test, "statistic pvalue")}
        | {name: [*each.modes, *each.antimodes, *each.coefficients] for name, each in fits.items()}
    )


def screen():
    found = {}
    paper = {"reference": "t", "max_order": 5, "criterion": "aic", "estimator": "l2", "terms": [4]}
    for method, options in ("auto", {}), ("paper", paper):
        shared = {"axis": 1, "weights": ONES, "nan_policy": "omit", "progress": False}
        result = lpmode.screen(X=TABLE.assign(flat=1.0).T, method=method, **shared, **options)
        found[method] = {
            "length": len(result),
            "to_frame": kind(result.to_frame()),
            "status": result.to_frame()["status"].to_dict(),
            "summary": kind(result.summary()),
            "fit": [result.fit(name="pair").n_modes, result.fit(position=0).n_modes],
        }
    return found


def read_table():
    source = io.BytesIO("title\nå;b\n1,5;?\n2,5;3\n".encode("latin-1"))
    options = {"sep": ";", "decimal": ",", "encoding": "latin-1", "header": True, "skip_rows": 1}
    table = lpmode.read_table(source=source, **options, missing=["?"], sheet=None)
    return {"table": kind(table), "sums": table.sum().tolist()}


def datasets():
    bundled = {name: getattr(lpmode.datasets, name)() for name in ("acidity", "stamps", "gdp")}
    return {name: [kind(data), *data.shape] for name, data in bundled.items()} | {
        "Expression": list(lpmode.datasets.Expression._fields)
    }


def baselines():
    module = lpmode.baselines
    kde, mixture = module.kde(x=X, bandwidth="sj"), module.gaussian_mixture(x=X, max_components=2)
    fields = "weights means variances equal_variances bic n_components modes n_modes"
    return {
        "kde": attributes(kde, "bandwidth modes n_modes n_grid_peaks"),
        "mixture": attributes(mixture, fields),
        "pdf": [kind(kde.pdf(x=X)), kind(mixture.pdf(x=X))],
        "bandwidths": [module.silverman_bandwidth(x=X), module.sheather_jones_bandwidth(x=X)],
    }


def simulation():
    module = lpmode.simulation
    own = module.Distribution(name="own", parts=[(1, stats.t(9))], reference="t", scored_as=1)
    methods = [*module.METHODS, {"aic": module.paper_method(criterion="aic"), "one": lambda x: 1}]
    table = module.run(2, sizes=[40], distributions=[own], methods=methods, rng=0, progress=False)
    return attributes(own, "name reference modes n_modes scored_as") | {
        "calls": [kind(own.pdf(x=X)), kind(own.sample(n=3, rng=0))],
        "run": kind(table),
        "methods": dict.fromkeys(table["method"], True),
        "distributions": {name: each.n_modes for name, each in module.DISTRIBUTIONS.items()},
    }


def widgets():
    module = lpmode.widgets
    explorers = {
        "explore": lpmode.explore(x=X),
        "variable": module.VariableExplorer(x=X),
        "screen": module.ScreenExplorer(X=TABLE, labels=X > 13, axis=0),
        "simulation": module.SimulationExplorer(),
        "time": module.TimeExplorer(),
    }
    return {name: isinstance(each.controls, dict) for name, each in explorers.items()} | {
        "result": explorers["variable"].result.n_modes
    }


def command_line(root):
    script = loads((root / "pyproject.toml").read_text())["project"]["scripts"]["lpmode"]
    main = EntryPoint("lpmode", script, "console_scripts").load()

    def run(*words):
        with redirect_stdout(io.StringIO()) as printed:
            try:
                code = main([str(word) for word in words])
            except SystemExit as stop:
                code = stop.code
        return code, printed.getvalue()

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "a.csv").write_text("title\n" + TABLE.to_csv(index=False, sep=";", decimal=","))
        TABLE.T.to_csv(folder / "rows.tsv", sep="\t", header=False)
        TABLE.to_excel(folder / "a.xlsx", sheet_name="data", index=False)
        reading = ["--sep", ";", "--decimal", ",", "--encoding", "utf-8", "--header"]
        reading += ["--skip-rows", 1, "--missing", "?"]
        output = ["--column", "pair", "--plot", folder / "a.png", "--json"]
        report = json.loads(run("find", folder / "a.csv", *reading, *output)[1])
        rows = ["--sep", "tab", "--no-header", "--variables", "rows", "--out", folder / "out.csv"]
        return {
            "json": {key: kind(value) for key, value in report.items()},
            "codes": [
                run("--version")[0],
                run("screen", folder / "a.xlsx", "--sheet", "data", "--variables", "columns")[0],
                run("screen", folder / "rows.tsv", *rows)[0],
                run("screen", folder / "a.csv", *reading)[0],
                run("find", folder / "absent.csv")[0],
                run("find")[0],
            ],
            "plot": (folder / "a.png").exists(),
            "out": kind(pd.read_csv(folder / "out.csv")),
        }


def project(root):
    notebooks = {}
    for path in sorted([*root.glob("replication/*.ipynb"), *root.glob("book/*.ipynb")]):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        tagged = [cell for cell in cells if "parameters" in cell["metadata"].get("tags", ())]
        lines = [line for cell in tagged for line in ast.parse("".join(cell["source"])).body]
        notebooks[path.relative_to(root).as_posix()] = {line.targets[0].id: True for line in lines}
    jobs = ast.parse((root / "noxfile.py").read_text()).body
    extras = loads((root / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    return {
        "notebooks": notebooks,
        "sessions": {job.name: True for job in jobs if getattr(job, "decorator_list", None)},
        "extras": dict.fromkeys(extras, True),
    }


LIBRARY = names, find_modes, fit, screen, read_table, datasets, baselines, simulation, widgets
PARTS = {part.__name__: part for part in (*LIBRARY, command_line, project)}


def use(name, root):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lpmode.BadVariableWarning)
        return PARTS[name]() if PARTS[name] in LIBRARY else PARTS[name](root)


if __name__ == "__main__":
    plt.switch_backend("agg")
    parts = []
    for part in PARTS:  # A line for each entry keeps the file short enough to read.
        entries = use(part, Path(sys.argv[1])).items()
        lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries)
        parts.append(f'"{part}": {{\n{lines}\n}}')
    print("{\n" + ",\n".join(parts) + "\n}")

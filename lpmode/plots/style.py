"""One look for every picture, in colours that the colour-blind can tell apart (Okabe and Ito)."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
INK = "#222222"
GREY = "#767676"
PALE = "#DADDE1"
CYCLE = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY)
GROUPS = (SKY, ORANGE, GREEN, PURPLE)  # drawn as tints
BUMP: dict[str, Any] = {"ls": "", "marker": "D", "ms": 6, "mfc": "none", "mec": BLUE, "mew": 1.3}

WINE = "#882255"  # These two are Paul Tol's, for more methods than Okabe and Ito have colours.
OLIVE = "#999933"

# A method keeps its colour on every page. Variants share one, and differ by dashes or markers.
_METHODS = {
    BLUE: ("find_modes", "screen"),
    VERMILION: ("fit", "paper", "LPMode", "MaxEnt", "screen, paper"),
    ORANGE: ("L2",),
    GREEN: ("KDE with prominence",),
    OLIVE: ("KDE", "Silverman", "Silverman modes", "SJ", "SJ modes"),
    PURPLE: ("mixture", "Mixture", "Mixture modes"),
    SKY: ("dip test", "diptest"),
    WINE: ("UniDip",),
    GREY: ("taut string",),
    INK: ("truth", "printed"),
}
METHOD_COLOURS = {name: colour for colour, names in _METHODS.items() for name in names}

_LETTERS_AN_INCH = 19


def plain(text: object) -> str:
    """Users' text as matplotlib must get it to show it as typed, not as mathematics."""
    return str(text).replace("$", r"\$")


def tidy(ax: "Axes") -> None:
    """Drop the top and right borders."""
    ax.spines[["top", "right"]].set_visible(False)


def legend_above(ax: "Axes", columns: int | None = None, handles: list | None = None) -> None:
    """Above the axes, where it can cover no data, and in as few rows as the panel has room for."""
    handles = handles or ax.get_legend_handles_labels()[0]
    if columns is None:
        letters = sum(len(str(handle.get_label())) + 6 for handle in handles)
        rows = 1 + int(letters / (_LETTERS_AN_INCH * ax.bbox.width / ax.figure.dpi))
        columns = max(-(-len(handles) // rows), 1)
    ax.legend(
        handles=handles,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=columns,
        frameon=False,
        fontsize="small",
        handlelength=1.4,
        handletextpad=0.5,
        columnspacing=1.1,
        borderaxespad=0.2,
    )

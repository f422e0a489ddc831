"""One look for every picture, in colours that the colour-blind can tell apart (Okabe and Ito)."""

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


def plain(text: object) -> str:
    """Users' text as matplotlib must get it to show it as typed, not as mathematics."""
    return str(text).replace("$", r"\$")


def tidy(ax: Axes) -> None:
    """Drop the top and right borders."""
    ax.spines[["top", "right"]].set_visible(False)


def legend_above(ax: Axes, columns: int = 4) -> None:
    """Above the axes, where it can cover no data."""
    ax.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=columns,
        frameon=False,
        fontsize="small",
        handlelength=1.6,
        columnspacing=1.2,
        borderaxespad=0.2,
    )

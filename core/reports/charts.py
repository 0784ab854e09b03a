"""What all charts share: the figure, the colours and the picture file.

Charts are drawn on a bare `Figure`, never through pyplot or rcParams, so the same function
serves a report in a worker thread and a canvas in a dock.
"""

from __future__ import annotations

import io
import threading
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
VERMILION = "#d55e00"
SKY = "#56b4e9"
PURPLE = "#cc79a7"
GREY = "#8a8f98"
PALE_GREY = "#c9cdd3"
INK = "#1f2933"
SERIES = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, GREY)

# matplotlib's text layout keeps shared caches, and two runs may draw at once.
_drawing = threading.Lock()


def new_figure(width_in: float = 8.0, height_in: float = 3.2) -> Figure:
    from matplotlib.figure import Figure

    return Figure(figsize=(width_in, height_in), constrained_layout=True)


def fixed_figure(height_in: float, margins_in: tuple[float, float, float, float]) -> Figure:
    """A figure with set margins (left, bottom, right, top), which draws in half the time."""
    from matplotlib.figure import Figure

    width_in = 8.0
    left, bottom, right, top = margins_in
    figure = Figure(figsize=(width_in, height_in))
    figure.subplotpars.update(
        left / width_in, bottom / height_in, 1 - right / width_in, 1 - top / height_in
    )
    return figure


def plain(text: object) -> str:
    """A user's text made safe for a chart, where a pair of dollar signs would start a formula."""
    return str(text).replace("$", r"\$")


def tidy(axes: Axes, x_label: str = "", y_label: str = "", title: str = "") -> None:
    """Labels the axes and gives them the look that all our charts have."""
    axes.set_xlabel(plain(x_label), fontsize=9)
    axes.set_ylabel(plain(y_label), fontsize=9)
    axes.set_title(plain(title), fontsize=10, loc="left", color=INK)
    axes.tick_params(labelsize=8, color=GREY)
    axes.grid(color="#e6e8eb", linewidth=0.6)
    axes.set_axisbelow(True)
    for side, spine in axes.spines.items():
        spine.set_visible(side in ("left", "bottom"))
        spine.set_color(GREY)


def legend_beside(axes: Axes) -> None:
    """Inside the chart, a legend could hide the data or be taken for it."""
    axes.legend(fontsize=8, frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def png(figure: Figure, dpi: int = 130) -> bytes:
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    picture = io.BytesIO()
    with _drawing, warnings.catch_warnings():
        # A letter that the font lacks is drawn as a box; the page's own text shows it properly.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        FigureCanvasAgg(figure)
        # The usual compression takes a third longer, for a picture that is 7% smaller.
        quickly = {"compress_level": 3}
        figure.savefig(
            picture, format="png", dpi=dpi, metadata={"Software": None}, pil_kwargs=quickly
        )
    return picture.getvalue()

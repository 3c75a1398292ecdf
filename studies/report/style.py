"""What every plot shares: its canvas, its colours, and how it is saved. Matplotlib loads on first use."""

from __future__ import annotations

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from insulation.errors import StudyError
from studies.files import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart under colour blindness. Plots pair them with a dash, marker or hatch,
# so that nothing depends on colour alone.
BLUE = "#0072B2"
VERMILION = "#D55E00"
COLOURS = (BLUE, VERMILION, "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
INK = "#222222"
GRID = "#DDDDDD"

IMAGE_FORMATS = ("png", "svg", "pdf")
_DOTS_PER_INCH = 150
# Without a date, the same result gives the same file.
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def new_figure(width: float, height: float) -> Figure:
    """A figure of this size in inches. It needs no display, and pyplot keeps no reference to it."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained", facecolor="white")


def plain_text(label: str) -> str:
    """A user's text, safe to draw: dollar signs start no formula, and a leading underscore hides no legend entry."""
    text = "".join(character if character.isprintable() else " " for character in label).replace("$", r"\$")
    return "\N{ZERO WIDTH SPACE}" + text if text.startswith("_") else text


def render_figure(figure: Figure, image_format: str) -> bytes:
    """The figure as the bytes of an image file."""
    import matplotlib

    image = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "insulation", "svg.fonttype": "none"}), warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes in a PNG; an SVG keeps it as text.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        figure.savefig(image, format=image_format, dpi=_DOTS_PER_INCH, metadata=_UNDATED.get(image_format))
    return image.getvalue()


def save_figure(figure: Figure, path: Path) -> None:
    """Write the figure atomically, in the format that the file's suffix names."""
    image_format = path.suffix.lower().removeprefix(".")
    if image_format not in IMAGE_FORMATS:
        raise StudyError(f"{path}: cannot tell the image format; end the name with .png, .svg or .pdf")
    write_atomically(path, render_figure(figure, image_format))

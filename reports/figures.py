"""What all plots share: the figure, colours, users' text, and saving."""

from io import BytesIO
from pathlib import Path

from matplotlib import colormaps
from matplotlib.figure import Figure

from ..formats.output import IMAGE_SUFFIXES, require_writable, write_bytes


def new_figure(width: float, height: float) -> Figure:
    """Made without pyplot, so it needs no screen and touches no global state."""
    return Figure(figsize=(width, height), dpi=130, layout="constrained")


def colour(number: int) -> tuple[float, float, float, float]:
    """Ten strong colours, then their pale versions."""
    red, green, blue, alpha = colormaps["tab20"](2 * number % 20 + number // 10 % 2)
    return red, green, blue, alpha


def plain(text: str) -> str:
    """A user's text, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def save_figure(figure: Figure, path: Path) -> None:
    require_writable(path, IMAGE_SUFFIXES)
    image = BytesIO()
    figure.savefig(image, format=path.suffix.lower()[1:])
    write_bytes(path, image.getvalue())

"""A built model as LP or MPS text, under the names that the blocks gave."""

from pathlib import Path
from tempfile import TemporaryDirectory

from .block import PyomoModel


def model_text(model: PyomoModel, file_format: str) -> str:
    options = {"symbolic_solver_labels": True} | ({"skip_objective_sense": True} if file_format == "mps" else {})
    with TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{file_format}"
        model.write(str(path), format=file_format, io_options=options, int_marker=file_format == "mps")
        return path.read_text(encoding="utf-8")

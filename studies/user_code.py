"""A user's formulation file as text, so that a change is noticed and another machine can run it."""

import ast
from collections.abc import Iterator
from pathlib import Path

from ..runtime.errors import InputError


def gather(file: Path) -> dict[str, str]:
    """The file and all that it imports from its own folder, by relative path. Latin-1 keeps any bytes as they are."""
    code: dict[str, str] = {}
    waiting = [file]
    while waiting:
        path = waiting.pop()
        name = path.relative_to(file.parent).as_posix()
        if name not in code:
            try:
                source = path.read_bytes()
                tree = ast.parse(source)
            except OSError as error:
                raise InputError(f"{path}: cannot read: {error.strerror}") from None
            except (SyntaxError, ValueError) as error:
                raise InputError(f"{path}: is not valid Python: {error}") from None
            code[name] = source.decode("latin-1")
            waiting += _imported_files(tree, path, file.parent)
    return code


def is_in_place(file: Path, code: dict[str, str]) -> bool:
    """Whether this machine has the code where and as it was gathered."""
    try:
        return all((file.parent / name).read_bytes().decode("latin-1") == text for name, text in code.items())
    except OSError:
        return False


def unpack(code: dict[str, str], folder: Path) -> Path:
    """Write the code below a folder, and give the path of its main file."""
    for name, text in code.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode("latin-1"))
    return folder / next(iter(code))


def _imported_files(tree: ast.AST, path: Path, root: Path) -> Iterator[Path]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            folder, modules = root, [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level < len(path.relative_to(root).parts):
            folder = path.parents[node.level - 1] if node.level else root
            modules = [f"{node.module or ''}.{alias.name}".lstrip(".") for alias in node.names]
        else:
            continue
        for parts in (module.split(".") for module in modules):
            for stem in (folder.joinpath(*parts[:depth]) for depth in range(1, len(parts) + 1)):
                yield from filter(Path.is_file, (stem.with_suffix(".py"), stem / "__init__.py"))

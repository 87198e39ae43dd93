"""pydantic's findings as one message that names the place and the cause."""

from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from ..formats.document import Location, dotted
from ..runtime.errors import InputError

Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], fields: Any, origin: str, place: Callable[[Location], str] = dotted) -> Model:
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise InputError(f"{origin}: {first_problem(error, field_names(model), place)}") from None


def first_problem(error: ValidationError, names: set[str], place: Callable[[Location], str] = dotted) -> str:
    """An unknown field comes first, since a misspelt one is also a missing one."""
    unknown = ("extra_forbidden", "unexpected_keyword_argument")
    problem = min(error.errors(), key=lambda each: (each["loc"] != ("format_version",), each["type"] not in unknown))
    location, value = problem["loc"], problem.get("input")
    if location == ("format_version",):
        cause = f"this release reads version 1, not {value!r}; a later release of tripblocks may read it"
    elif problem["type"] in unknown:
        close = get_close_matches(str(location[-1]).lower(), names, 1)
        cause = "unknown field" + (f"; did you mean {close[0]!r}?" if close else "")
    elif problem["type"].startswith("missing"):
        cause = "is missing"
    else:
        cause = problem["msg"].removeprefix("Value error, ").removeprefix("Input ").replace("a valid tuple", "a list")
        cause = cause.replace("Tuple should", "should").replace(" after validation", "")
        cause += ", such as [3, 5]" if cause == "should be a list" and isinstance(value, str | int | float) else ""
        if not isinstance(value, Mapping | list | tuple | BaseModel):
            cause += f" (found {_short(value)})"
    return f"{place(location)}: {cause}" if location else cause


def field_names(annotation: Any) -> set[str]:
    """The fields of a model, and of the models inside it."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        inner = [field.annotation for field in annotation.model_fields.values()]
        return set(annotation.model_fields).union(*map(field_names, inner))
    return set().union(*map(field_names, get_args(annotation)))


def _short(value: Any) -> str:
    text = "a huge number" if isinstance(value, int) and abs(value) > 1e40 else repr(value)
    return text if len(text) <= 40 else text[:37] + "..."

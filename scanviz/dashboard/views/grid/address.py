"""The grid page's choices in its address, under the names of the command's options."""

import contextlib

from scanviz.core.errors import ScanvizError
from scanviz.core.settings import DEFAULT_SEED
from scanviz.dashboard.workspace import forget, workspace
from scanviz.grid.models.names import parse_model
from scanviz.grid.shapes import as_shape, shape_text
from scanviz.grid.study import StudyRequest


def restore_choices() -> None:
    """Take the choices from a link. One that cannot be read keeps its default."""
    parameters = workspace().pop("address.arrived", None) or {}
    if not parameters.keys() & {"size", "window", "model"}:
        return
    forget("grid.")
    for name, text in parameters.items():
        with contextlib.suppress(ScanvizError, ValueError):
            workspace().update({f"grid.{key}": value for key, value in _read(name, text).items()})


def _read(name: str, text: str) -> dict[str, object]:
    if name in ("size", "window"):
        return dict(zip((f"{name}.rows", f"{name}.columns"), as_shape(name, text), strict=True))
    if name == "model":
        kind, trials, rate = parse_model(text)
        choices = {"model": kind, "mean" if trials is None else "p": rate}
        choices |= {"trials": trials} if kind == "binomial" else {}
        return {key: value for key, value in choices.items() if value is not None}
    if name in ("replicates", "seed", "draw"):
        return {name: int(text)}
    if name == "cluster":
        return {name: text == "1"}
    return {name: text} if name in ("method", "n") else {}


def share_choices(request: StudyRequest) -> None:
    """Put the choices in the address. An upload is the visitor's own, and leaves nothing there."""
    if request.grid is not None:
        return
    settings = request.settings
    chosen = {
        "size": shape_text(request.size),
        "window": shape_text(request.window),
        "model": request.model,
        "method": None if settings.method == "auto" else settings.method,
        "n": request.n,
        "replicates": settings.replicates,
        "seed": None if settings.seed == DEFAULT_SEED else settings.seed,
        "draw": None if request.draw == 1 else request.draw,
        "cluster": 1 if request.cluster else None,
    }
    workspace()["address.page"] = {
        name: str(value) for name, value in chosen.items() if value is not None
    }

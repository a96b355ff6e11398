"""How users name a null model, and the checks on what they give."""

import math
import unicodedata
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.arrays import Ints
from scanviz.core.errors import InputError, LimitError
from scanviz.grid.models.cells import CellLaw
from scanviz.grid.models.factor import Factor, FunctionFactor, WeightFactor
from scanviz.grid.shapes import Shape, as_shape

MODEL_FORMS = {
    "bernoulli": "bernoulli:P",
    "binomial": "binomial:M,P",
    "poisson": "poisson:MEAN",
    "minesweeper": "minesweeper:P",
}
MAX_CELL_MEAN = 1_000_000
MAX_WEIGHT = 1_000_000
MAX_DENOMINATOR = 10_000

_ONE_CELL = np.ones((1, 1), np.int64)
_EIGHT_NEIGHBOURS = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]])


@dataclass(frozen=True, eq=False)
class BlockFactor:
    """Dependent cells, each made from a block of hidden independent cells.

    `hidden` is their distribution: "bernoulli:P", "binomial:M,P" or "poisson:MEAN". A cell is
    either its block's sum with the matrix `weights`, or `function(block)`, a whole number, where
    the block is an integer array of shape `block`. Minesweeper is

    >>> model = BlockFactor("bernoulli:0.1", weights=[[1, 1, 1], [1, 0, 1], [1, 1, 1]])
    """

    hidden: str
    _: KW_ONLY
    weights: ArrayLike | None = None
    function: Callable[[Any], Any] | None = None
    block: Shape | None = None

    def __post_init__(self) -> None:
        if parse_model(self.hidden)[0] == "minesweeper":
            raise InputError("Hidden cells are independent. Give bernoulli, binomial or poisson.")
        if (self.weights is None) == (self.function is None):
            raise InputError("A BlockFactor needs weights or a function. Give exactly one.")
        if self.weights is not None:
            shape = _whole_weights(self.weights)[0].shape
            if self.block is not None and as_shape("block", self.block) != shape:
                raise InputError(
                    "block is {block}, but the weights are {shape}. Omit block.",
                    block=self.block,
                    shape=shape,
                )
            object.__setattr__(
                self, "weights", tuple(map(tuple, np.atleast_2d(self.weights).tolist()))
            )
        elif not callable(self.function) or self.block is None:
            raise InputError("Give a function of one block, and its shape, such as block=(3, 3).")
        else:
            as_shape("block", self.block)


@dataclass(frozen=True, eq=False)
class GridModel:
    """A checked model: hidden independent cells, and the factor that makes cells from them."""

    name: str
    hidden: CellLaw
    factor: Factor
    estimated: bool = False

    @property
    def independent(self) -> bool:
        return self.factor.block == (1, 1)

    @property
    def independent_binary(self) -> bool:
        """Whether the cells are the hidden cells themselves, each 0 or 1."""
        factor = self.factor
        plain = isinstance(factor, WeightFactor) and factor.weights.tolist() == [[1]]
        return plain and self.hidden.trials == 1


def resolve_model(model: str | BlockFactor, *, mean: float | None = None) -> GridModel:
    """Check a model. A parameter left out is chosen so that cells have the observed `mean`."""
    kind, trials, rate = parse_model(model.hidden if isinstance(model, BlockFactor) else model)
    weights, scale = (_EIGHT_NEIGHBOURS if kind == "minesweeper" else _ONE_CELL), 1
    if isinstance(model, BlockFactor) and model.weights is not None:
        weights, scale = _whole_weights(model.weights)
    by_function = isinstance(model, BlockFactor) and model.function is not None
    estimated = rate is None
    if rate is None:
        if mean is None or by_function or weights.sum() == 0:
            raise InputError(
                "The model {kind} has no parameter, and here it cannot be estimated from an "
                "observed mean. Write it as {form}.",
                kind=kind,
                form=MODEL_FORMS[kind],
            )
        rate = max(mean * scale / int(weights.sum()) / (trials or 1), 0.0)
        # An impossible mean comes from impossible cells, which are then named one by one.
        rate = min(rate, 1.0) if trials else rate
    hidden = CellLaw(trials, rate)
    if max(hidden.mean, trials or 0) > MAX_CELL_MEAN:
        raise LimitError(
            "A cell's mean or number of trials is past the limit of {limit:,}. Use smaller cells.",
            limit=MAX_CELL_MEAN,
        )
    name = f"{kind}:{f'{trials},' if kind == 'binomial' else ''}{rate:.15g}"
    if not isinstance(model, BlockFactor):
        return GridModel(name, hidden, WeightFactor(weights), estimated)
    factor: Factor = WeightFactor(weights, scale)
    if model.function is not None:
        factor = FunctionFactor.of(model.function, as_shape("block", model.block), hidden)
    rows, columns = factor.block
    return GridModel(f"{rows}x{columns} block factor of {name}", hidden, factor, estimated)


def independent_twin(model: GridModel) -> GridModel | None:
    """Minesweeper's cells without their dependence. The other named models have none."""
    if model.independent:
        return None
    return resolve_model(f"binomial:{_EIGHT_NEIGHBOURS.sum()},{model.hidden.rate!r}")


def parse_model(text: object) -> tuple[str, int | None, float | None]:
    """The kind, the trials (None for Poisson) and the rate (None if it is left out)."""
    kind, _, rest = unicodedata.normalize("NFKC", str(text)).lower().partition(":")
    kind = kind.strip()
    if kind not in MODEL_FORMS:
        raise InputError(
            "--model is {text!r}. Choose one of {choices}.",
            text=text,
            choices=", ".join(MODEL_FORMS.values()),
        )
    trials = None if kind == "poisson" else 1
    try:
        if kind == "binomial":
            count, _, rest = rest.partition(",")
            trials = int(count)
        rate = float(rest) if rest.strip() else None
    except ValueError:
        raise InputError(
            "--model is {text!r}. Write it as {form}.", text=text, form=MODEL_FORMS[kind]
        ) from None
    if trials is not None and trials < 1:
        raise InputError("--model is {text!r}. Give at least 1 trial for M.", text=text)
    if rate is not None and trials is None and not 0 <= rate < math.inf:
        raise InputError("--model is {text!r}. Give a mean of 0 or more.", text=text)
    if rate is not None and trials is not None and not 0 <= rate <= 1:
        raise InputError("--model is {text!r}. Give a probability from 0 to 1.", text=text)
    return kind, trials, rate


def _whole_weights(weights: ArrayLike) -> tuple[Ints, int]:
    """The weights as whole numbers over one denominator, so that sums are compared exactly."""
    try:
        given = np.atleast_2d(np.asarray(weights, np.float64))
    except (TypeError, ValueError):
        raise InputError("The weights must be numbers, in rows of one length.") from None
    if given.ndim != 2 or not np.isfinite(given).all() or not given.any():
        raise InputError("The weights must be a matrix of finite numbers, not all of them 0.")
    scale = math.lcm(
        *(Fraction(weight).limit_denominator(MAX_DENOMINATOR).denominator for weight in given.flat)
    )
    if scale > MAX_DENOMINATOR or not np.allclose(given * scale, np.rint(given * scale), 1e-12, 0):
        raise InputError(
            "The weights have no common denominator up to {limit:,}. Round them to 4 "
            "decimal places or fewer.",
            limit=MAX_DENOMINATOR,
        )
    if np.abs(given).max() * scale > MAX_WEIGHT:
        raise LimitError(
            "As whole numbers, the weights pass the limit of {limit:,}. Rescale them.",
            limit=MAX_WEIGHT,
        )
    return np.rint(given * scale).astype(np.int64), scale

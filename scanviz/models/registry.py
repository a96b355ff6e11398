"""The null models, and the choice of one for some observations."""

from collections.abc import Iterator
from pkgutil import resolve_name

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.core.settings import ScanSettings
from scanviz.models.base import NullModel
from scanviz.observations import Observations

# The first that fits is the default. One that is given by its path is imported when needed.
MODELS: list[str | type[NullModel]] = [
    "scanviz.models.space_time.models:SpaceTimePoisson",
    "scanviz.models.space_time.models:SpaceTimeCaseControl",
    "scanviz.models.space_time.models:SpaceTimePermutation",
    "scanviz.models.poisson:PoissonModel",
    "scanviz.models.case_control:CaseControlModel",
    "scanviz.models.negative_binomial:NegativeBinomialModel",
    "scanviz.models.normal:NormalModel",
    "scanviz.models.bernoulli:IndependentNull",
    "scanviz.models.bernoulli:ConditionalNull",
]


def registered_models() -> Iterator[type[NullModel]]:
    return (resolve_name(entry) if isinstance(entry, str) else entry for entry in MODELS)


def fitting_models(observations: Observations, settings: ScanSettings) -> list[type[NullModel]]:
    """The models to choose from, with the default first."""
    return [model for model in registered_models() if model.fits(observations, settings)]


def model_for(observations: Observations, settings: ScanSettings) -> NullModel:
    """The model that `settings.null` names. Its default leaves the choice to the columns."""
    is_named = "null" in settings.chosen()
    for model in registered_models():
        if model.fits(observations, settings) and (not is_named or model.name == settings.null):
            model.refuse_unable(settings)
            return model.of(observations, settings)
    names = name_list(model.name for model in fitting_models(observations, settings))
    if not names:
        raise InputError("No null model fits these data with these options.")
    for model in registered_models():
        if model.name == settings.null:
            raise InputError(
                "--null={name} can be used only with {needs}. Leave it out, or choose from: "
                "{names}.",
                name=model.name,
                needs=say(model.needs),
                names=names,
            )
    raise InputError(
        "--null is {name!r}, which is no null model. Leave it out, or choose from: {names}.",
        name=settings.null,
        names=names,
    )

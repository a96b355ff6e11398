"""What counts as chance, and how the p-value is found. The Batch page asks the same."""

from dataclasses import dataclass

import streamlit as st

from scanviz.core.settings import DEFAULT_MAX_SECONDS, ScanSettings
from scanviz.dashboard.form import Form
from scanviz.dashboard.widgets import choose, kept
from scanviz.dashboard.words import option_label, t
from scanviz.models.base import NullModel
from scanviz.models.registry import fitting_models
from scanviz.observations import BinaryData, Observations

LONGEST_SECONDS = 3_600


@dataclass(frozen=True)
class Limits:
    """The queue's options for a scan. They change no number that is computed."""

    cache: bool = True
    max_seconds: float = DEFAULT_MAX_SECONDS


def choose_chance(form: Form[ScanSettings], observations: Observations) -> type[NullModel]:
    """Draw what applies to these data, and return the model that is chosen."""
    main, more = st.container(), st.expander(t("More about chance"))
    clumped = fitting_models(observations, ScanSettings(dispersion=2))
    with more:
        form.ask(
            "dispersion",
            any("dispersion" in model.abilities for model in clumped),
            placeholder=t("No: one at a time"),
            step=0.5,
            help=t(
                "The variance of a count over its mean, where it is known, as when one crash "
                "kills several. This is the negative binomial null."
            ),
        )
    with main:
        model = _choose_model(form, fitting_models(observations, form.record()))
        form.ask(
            "variation",
            "variation" in model.abilities and not observations.is_temporal,
            usual=0.2,
            help=t(
                "Real rates differ a little everywhere. A second scan asks whether the hotspot "
                "stands out from that too."
            ),
        )
        form.ask("trend", observations.is_space_time and model.name == "poisson")
        form.ask(
            "side",
            among=model.sides_offered,
            widget=st.segmented_control,
            required=True,
            width="stretch",
        )
    with more:
        _choose_details(form, observations)
    return model


def _choose_model(form: Form[ScanSettings], models: list[type[NullModel]]) -> type[NullModel]:
    named = {model.name: model for model in models}
    titles = {name: t(model.title) for name, model in named.items()}
    asked = form.start.chosen().get("null")
    if asked and not form.changed:
        # The scan says why it cannot be used, if it cannot.
        titles.setdefault(asked, asked)
    name = next(iter(titles), "")
    if len(titles) > 1:
        name = choose(
            option_label("null"),
            titles,
            key=f"{form.key}null",
            default=asked,
            help=t("The null hypothesis behind the main p-value. Choose it before you look."),
        )
    if name in (asked, *list(titles)[1:]):
        form["null"] = name
    else:
        form.clear("null")
    return named.get(name) or next(iter(models), NullModel)


def _choose_details(form: Form[ScanSettings], observations: Observations) -> None:
    data = observations.data
    is_free = isinstance(data, BinaryData) and data.probabilities is None
    form.ask(
        "p",
        is_free and form["null"] != "conditional",
        step=0.05,
        placeholder=t(
            "As observed: {ones}/{all}", ones=data.observed.sum(), all=len(data.observed)
        ),
    )
    form.ask("selective", isinstance(data, BinaryData))
    form.ask("min_cases", not isinstance(data, BinaryData) and form["side"] != "low")


def choose_method(form: Form[ScanSettings], model: type[NullModel]) -> None:
    form.ask(
        "method",
        among=model.methods(),
        help=t(
            "Automatic computes it exactly where that fits the time and memory limits, and "
            "simulates otherwise. The result always says which."
        ),
    )
    form.ask("replicates", step=10_000)
    form.ask("seed")


def choose_limits(key: str) -> Limits:
    seconds = kept(
        st.number_input,
        option_label("max_seconds"),
        key=f"{key}seconds",
        default=int(DEFAULT_MAX_SECONDS),
        min_value=1,
        max_value=LONGEST_SECONDS,
        step=30,
    )
    cache = kept(
        st.checkbox,
        t("Look up stored results"),
        key=f"{key}cache",
        default=True,
        help=t("Turn this off to compute everything afresh, and to store nothing."),
    )
    return Limits(cache, seconds)

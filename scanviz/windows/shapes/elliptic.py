"""Kulldorff's elliptic windows: 47 forms about each centre, with a penalty on the long ones."""

from scanviz.core.messages import Message, say
from scanviz.windows.ellipse import Form
from scanviz.windows.family import WindowFamily
from scanviz.windows.shape import Numbers, Scope, Size, WindowShape

DEFAULT_PENALTY = 0.5
_ANGLES_BY_RATIO = {1.0: 1, 1.5: 4, 2.0: 6, 3.0: 9, 4.0: 12, 5.0: 15}


def _penalty(scope: Scope) -> float:
    # A number of yeses is no likelihood ratio, and is not scaled.
    default = 0.0 if scope.binary else DEFAULT_PENALTY
    return default if scope.settings.penalty is None else scope.settings.penalty


def _build(size: Numbers, scope: Scope) -> WindowFamily:
    from scanviz.windows.concentric import ConcentricWindows

    forms = [
        Form(ratio, 180 * turn / angles, (4 * ratio / (ratio + 1) ** 2) ** _penalty(scope))
        for ratio, angles in _ANGLES_BY_RATIO.items()
        for turn in range(angles)
    ]
    return ConcentricWindows(ELLIPTIC.spec(size), size[0], scope, forms)


def _describe(size: Numbers, scope: Scope) -> list[Message]:
    sentences = [
        say(
            "The windows were ellipses about each region's centre holding at most {share}% of "
            "{whole}, with axis ratios of 1, 1.5, 2, 3, 4 and 5 at 1, 4, 6, 9, 12 and 15 angles "
            "(Kulldorff et al. 2006).",
            share=f"{100 * size[0]:g}",
            whole=Message(scope.whole, {}),
        )
    ]
    if penalty := _penalty(scope):
        sentences.append(
            say(
                "The statistic of an ellipse with axis ratio s was multiplied by 4s/(s + 1)² to "
                "the power {penalty:g}.",
                penalty=penalty,
            )
        )
    if scope.regions.geographic:
        sentences.append(
            say("Each ellipse was drawn in the azimuthal equidistant projection about its centre.")
        )
    if scope.settings.radius is not None:
        sentences.append(say("An ellipse's radius was its semi-minor axis."))
    return sentences


ELLIPTIC = WindowShape(
    name="elliptic",
    title="Ellipses",
    size=Size(
        "share",
        "Largest share of the population",
        (0.5,),
        binary_label="Largest share of the regions",
        binary_default=(0.1,),
    ),
    needs=("centres",),
    options=("radius", "penalty"),
    build=_build,
    describe=_describe,
)

"""Kulldorff's circular windows: discs about each centre, up to a share of the population."""

from scanviz.core.messages import Message, say
from scanviz.windows.family import WindowFamily
from scanviz.windows.shape import Numbers, Scope, Size, WindowShape


def _build(size: Numbers, scope: Scope) -> WindowFamily:
    from scanviz.windows.concentric import ConcentricWindows

    return ConcentricWindows(CIRCULAR.spec(size), size[0], scope)


def _describe(size: Numbers, scope: Scope) -> list[Message]:
    fields = {"share": f"{100 * size[0]:g}", "whole": Message(scope.whole, {})}
    if scope.settings.satscan_rules:
        return [
            say(
                "The windows were circles about each region's centre holding at most {share}% of "
                "{whole}; equally distant regions entered one at a time, as in SaTScan.",
                **fields,
            )
        ]
    return [
        say(
            "The windows were circles about each region's centre holding at most {share}% of "
            "{whole}; equally distant regions entered together.",
            **fields,
        )
    ]


CIRCULAR = WindowShape(
    name="circular",
    title="Circles",
    size=Size("share", "Largest share of the population", (0.5,), "Largest share of the regions"),
    needs=("centres",),
    options=("radius",),
    build=_build,
    describe=_describe,
)

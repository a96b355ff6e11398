"""Tango and Takahashi's flexible windows: connected sets within a centre's nearest regions."""

from scanviz.core.errors import LimitError
from scanviz.core.messages import Message, say
from scanviz.windows.family import WindowFamily
from scanviz.windows.shape import Numbers, Scope, Size, WindowShape

# Each further region about doubles the windows; at this many, a centre may have 500 million.
MAX_NEAREST = 30


def _build(size: Numbers, scope: Scope) -> WindowFamily:
    from scanviz.windows.flexible import FlexibleWindows

    nearest = min(int(size[0]), len(scope.sites))
    if nearest > MAX_NEAREST and scope.settings.restrict is None:
        raise LimitError(
            "--windows={spec} is past the limit of {most} nearest regions. Ask for fewer, for "
            "--restrict=0.2, or for connected:1-{nearest}, which holds every such window.",
            spec=FLEXIBLE.spec(size),
            most=MAX_NEAREST,
            nearest=nearest,
        )
    return FlexibleWindows(scope.regions, int(size[0]), scope.settings.radius)


def _describe(size: Numbers, scope: Scope) -> list[Message]:
    return [
        say(
            "The windows were flexibly shaped: connected sets that contain a region and lie "
            "within its {count} nearest regions, itself included (Tango and Takahashi 2005).",
            count=size[0],
        )
    ]


FLEXIBLE = WindowShape(
    name="flexible",
    title="Flexible: connected and near a centre",
    size=Size("count", "Within this many nearest regions", (10,), most=MAX_NEAREST),
    needs=("centres", "neighbours"),
    options=("radius", "restrict"),
    build=_build,
    describe=_describe,
)

"""Temporal windows: runs of consecutive periods."""

from scanviz.core.messages import Message, say
from scanviz.windows.family import WindowFamily
from scanviz.windows.shape import Numbers, Scope, Size, WindowShape, size_range


def _build(size: Numbers, scope: Scope) -> WindowFamily:
    from scanviz.windows.interval import IntervalWindows

    return IntervalWindows(scope.sites, int(size[0]), int(size[1]))


def _describe(size: Numbers, scope: Scope) -> list[Message]:
    return [say("The windows were all unbroken runs of {sizes}.", sizes=size_range(size, scope))]


INTERVAL = WindowShape(
    name="interval",
    title="Runs of consecutive periods",
    size=Size("range", "Smallest and largest size, in {units}", (1, 3), "Size, in {units}", (5,)),
    needs=("periods",),
    build=_build,
    describe=_describe,
)

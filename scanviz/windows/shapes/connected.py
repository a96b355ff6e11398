"""Connected windows: every connected set of regions, of one size or a range of sizes."""

from scanviz.core.messages import Message, say
from scanviz.windows.family import WindowFamily
from scanviz.windows.shape import Numbers, Scope, Size, WindowShape, size_range


def _build(size: Numbers, scope: Scope) -> WindowFamily:
    from scanviz.windows.connected import ConnectedWindows

    return ConnectedWindows(scope.sites, int(size[0]), int(size[1]))


def _describe(size: Numbers, scope: Scope) -> list[Message]:
    return [say("The windows were all connected sets of {sizes}.", sizes=size_range(size, scope))]


CONNECTED = WindowShape(
    name="connected",
    title="Connected: any shape",
    size=Size(
        "range",
        "Smallest and largest size, in {units}",
        (1, 3),
        binary_label="Size, in {units}",
        binary_default=(5,),
        most=60,
    ),
    needs=("neighbours",),
    options=("restrict",),
    build=_build,
    describe=_describe,
)

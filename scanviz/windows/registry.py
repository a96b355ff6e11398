"""Every window shape, in the order in which the page offers them."""

from scanviz.windows.shapes import circular, connected, elliptic, flexible, interval

SHAPES = {
    shape.name: shape
    for shape in (
        interval.INTERVAL,
        connected.CONNECTED,
        circular.CIRCULAR,
        elliptic.ELLIPTIC,
        flexible.FLEXIBLE,
    )
}

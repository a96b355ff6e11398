"""Colours. Each ramp changes steadily in lightness, so it survives colour blindness."""

YES = "#ec8a23"
NO = "#f7f0df"
NO_DATA = "#a9a9a9"
NONE_EXPECTED = "#ffffff"
PLAIN = "#dbe7f1"

# Blue below the middle and orange above it: the pair that every common colour blindness keeps.
DIVERGING = ("#3a7dbb", "#82b4da", "#c9e0ef", "#f8f5ee", "#fcd9a8", "#f2a04c", "#cc5a12")
SEQUENTIAL = ("#fff7dc", "#fee3a1", "#fdc25f", "#f5972f", "#d9691a", "#a5420f")

INK = "#14161a"
CANDIDATE = "#565d69"
LOW = "#0a3d91"
LOW_CANDIDATE = "#4a76b8"
PART = "#5e2b97"
CASING = "#ffffff"
BORDER = "#6f747c"
# Translucent, so that it is darker than every fill without being heavy on the pale ones.
REGION_BORDER = "#1d222ba0"
HIGHLIGHT = "#c4007a"
HIGHLIGHT_WIDTH = 3.0
LINK = "#2b8fd6"
EDGE = "#3d4450"
NETWORK = "#8a909a"
CHORD = "#00875f"

# Charts sit on light and dark pages alike, so their marks are mid-tones.
BAR = "#6f9fcb"
BAR_MARKED = "#e07b16"
LOW_ON_CHART = "#2f5fd0"
GUIDE = "#858b94"
EXPECTED = "#656c78"
HIGHLIGHT_ON_CHART = "#dd3d9c"


def pale(colour: str) -> str:
    """Two thirds of the way to white."""
    return "#" + bytes(170 + part // 3 for part in bytes.fromhex(colour[1:])).hex()


def translucent(colour: str, opacity: float) -> str:
    """In the notation of CSS."""
    return "rgba({},{},{},{})".format(*bytes.fromhex(colour[1:]), opacity)

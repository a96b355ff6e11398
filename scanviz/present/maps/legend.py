"""A scene's legend as HTML. It needs no style sheet, and takes the page's text colour."""

from html import escape

from scanviz.present import palette
from scanviz.present.maps.scene import Key, Legend

STEP_WIDTH = 29
ROW = "display:inline-flex;align-items:center;gap:6px"


def as_text(text: str) -> str:
    """Text that neither a browser nor a Jinja template will act on."""
    return escape(text).replace("{", "&#123;")


def legend_html(legend: Legend, note: str) -> str:
    """The colours, the lines, and under them the map's caveat and credit."""
    parts = []
    if legend.title:
        parts.append(f'<b style="overflow-wrap:anywhere">{as_text(legend.title)}</b>')
    if legend.ramp:
        parts.append(_ramp(legend))
    parts += [f'<span style="{ROW}">{_mark(key)}{as_text(key.text)}</span>' for key in legend.keys]
    small = (
        f'<div class="scanviz-note" title="{as_text(note)}" '
        f'style="font-size:10px;opacity:.72;margin-top:2px">{as_text(note)}</div>'
    )
    return (
        '<div class="scanviz-legend" style="font-size:12px;line-height:1.25">'
        '<div style="display:flex;flex-wrap:wrap;align-items:center;gap:2px 12px">'
        f"{''.join(parts)}</div>{small if note else ''}</div>"
    )


def _ramp(legend: Legend) -> str:
    cell = f"width:{STEP_WIDTH}px;flex:none"
    steps = "".join(
        f'<span style="{cell};height:12px;background:{colour}"></span>' for colour in legend.ramp
    )
    ticks = "".join(
        f'<span style="{cell};text-align:center">{as_text(tick)}</span>' for tick in legend.ticks
    )
    return (
        f'<span><span style="display:flex;outline:1px solid {palette.BORDER}">{steps}</span>'
        f'<span style="display:flex;font-size:10px;padding:1px 0 0 {STEP_WIDTH // 2}px">'
        f"{ticks}</span></span>"
    )


def _mark(key: Key) -> str:
    box = "flex:none;box-sizing:border-box"
    if key.shape == "fill":
        look = f"width:16px;height:14px;background:{key.colour};border:1px solid {palette.BORDER}"
    elif key.shape == "ring":
        look = f"width:15px;height:15px;border-radius:50%;border:2px solid {key.colour}"
    else:
        look = (
            f"width:24px;border-top:3px {'dashed' if key.dashed else 'solid'} {key.colour};"
            f"background:{palette.CASING};box-shadow:0 0 0 1.5px {palette.CASING}"
        )
    return f'<span style="{box};{look}"></span>'

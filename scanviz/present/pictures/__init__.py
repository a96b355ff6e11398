"""PNG and SVG pictures."""

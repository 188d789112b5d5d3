"""The default recogniser: offline features of the rendered strokes, so their order is ignored."""

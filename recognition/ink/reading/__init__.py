"""From lines of strokes to text: layout, symbols, then words."""

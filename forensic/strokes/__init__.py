"""Centre lines, outlines and the descriptor of stroke shapes. Cleaning and methods share them."""

"""What is measured on segmented writing: shapes, graphemes and textures."""

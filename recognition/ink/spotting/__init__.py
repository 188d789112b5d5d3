"""Finding handwritten keywords in pages of ink, after the University of Calicut thesis."""

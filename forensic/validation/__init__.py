"""How well a method does on a labelled collection, and the studies that vary its setting."""

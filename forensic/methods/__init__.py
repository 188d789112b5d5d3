"""Ways to describe and compare writing, each behind one protocol."""

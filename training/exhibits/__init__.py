"""Simulated exhibits, in layers whose truth is known, from open handwriting and open fonts."""

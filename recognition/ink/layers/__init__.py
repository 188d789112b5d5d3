"""The three-layer recogniser for online Ethiopic (Abnet Shimeles, MSc thesis)."""

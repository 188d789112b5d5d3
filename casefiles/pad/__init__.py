"""Writing on the workbench's pad: reading it, learning from corrections, and collecting ink."""

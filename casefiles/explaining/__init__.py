"""Opening a past examination's pages again to explain it, for the report and the workbench."""

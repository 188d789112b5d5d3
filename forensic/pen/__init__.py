"""Pen input as a page of writing, so that writers are ranked and reported as they are for scans."""

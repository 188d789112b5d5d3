"""The known writers: enrolling their pages, looking after them, and indexing them for search."""

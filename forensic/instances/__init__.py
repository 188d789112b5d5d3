"""Every instance of a letter or word: search by shape, in any script and in joined writing."""

from forensic.instances.pattern import Pattern
from forensic.instances.search import Found, box_on_page, find_instances, pattern_at, shared_part

__all__ = ["Found", "Pattern", "box_on_page", "find_instances", "pattern_at", "shared_part"]

"""Which pages of a series share a writer, and whether one writer's specimens agree."""

from casefiles.examining.series.grouping import group, specimen_requests
from casefiles.examining.series.matrix import write_matrix

__all__ = ["group", "specimen_requests", "write_matrix"]

"""Many files at once: finding them, and working on them with every core or on a cluster."""

from casefiles.batch.runner import Progress, Workers, run_batch
from casefiles.batch.sources import Inputs, Source, walk, walk_labelled

__all__ = ["Inputs", "Progress", "Source", "Workers", "run_batch", "walk", "walk_labelled"]

"""Validating a method on an examiner's own labelled collection."""

from casefiles.evaluation.evaluating import Evaluation, evaluate

__all__ = ["Evaluation", "evaluate"]

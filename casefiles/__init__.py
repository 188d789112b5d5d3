"""The application: a lab, its cases, audit log and reports.

The public API is `__all__`; every other name in this package is internal.
"""

from typing import TYPE_CHECKING

from recognition.exports import lazy_exports

if TYPE_CHECKING:
    from casefiles.batch import Source
    from casefiles.demo import run_demo
    from casefiles.evaluation import Evaluation, evaluate
    from casefiles.lab import Lab
    from casefiles.records import (
        CalibrationRecord,
        Case,
        Comparison,
        Examination,
        Exhibit,
        PageResult,
        Verification,
        Writer,
    )
    from casefiles.store.audit import AuditEntry

__all__ = [
    "AuditEntry",
    "CalibrationRecord",
    "Case",
    "Comparison",
    "Evaluation",
    "Examination",
    "Exhibit",
    "Lab",
    "PageResult",
    "Source",
    "Verification",
    "Writer",
    "evaluate",
    "run_demo",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "casefiles.lab": "Lab",
        "casefiles.batch": "Source",
        "casefiles.evaluation": "Evaluation evaluate",
        "casefiles.demo": "run_demo",
        "casefiles.records": "CalibrationRecord Case Comparison Examination Exhibit PageResult Verification Writer",
        "casefiles.store.audit": "AuditEntry",
    },
)

"""The application: a lab, its cases, audit log and reports.

The public API is `__all__`; every other name in this package is internal.
"""

from typing import TYPE_CHECKING

from recognition.support.exports import lazy_exports

if TYPE_CHECKING:
    from casefiles.batch import Source
    from casefiles.cases.casework import Cases
    from casefiles.demo import Demonstration, run_demo
    from casefiles.evaluation import Evaluation, evaluate
    from casefiles.lab import Lab
    from casefiles.letters import Letter, recognize_letters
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
    "Cases",
    "Comparison",
    "Demonstration",
    "Evaluation",
    "Examination",
    "Exhibit",
    "Lab",
    "Letter",
    "PageResult",
    "Source",
    "Verification",
    "Writer",
    "evaluate",
    "recognize_letters",
    "run_demo",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "casefiles.lab": "Lab",
        "casefiles.cases.casework": "Cases",
        "casefiles.batch": "Source",
        "casefiles.evaluation": "Evaluation evaluate",
        "casefiles.letters": "Letter recognize_letters",
        "casefiles.demo": "Demonstration run_demo",
        "casefiles.records": (
            "CalibrationRecord Case Comparison Examination Exhibit PageResult Verification Writer"
        ),
        "casefiles.store.audit": "AuditEntry",
    },
)

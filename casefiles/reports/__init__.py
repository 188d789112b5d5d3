"""The PDFs that a lab prints: the examination report, and the form for collecting samples."""

from casefiles.reports.rendering import Report
from casefiles.reports.report import collection_form, render_report, render_series

__all__ = ["Report", "collection_form", "render_report", "render_series"]

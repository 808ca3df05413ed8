"""The report's section on system reliability."""

from spacerisk.report.sections.reliability.headline import summary
from spacerisk.report.sections.reliability.pages import blocks, exports

TITLE = "System reliability"

__all__ = ["TITLE", "blocks", "exports", "summary"]

"""The report's section on mission success."""

from spacerisk.report.sections.mission.headline import summary
from spacerisk.report.sections.mission.pages import blocks

TITLE = "Mission success"

__all__ = ["TITLE", "blocks", "summary"]

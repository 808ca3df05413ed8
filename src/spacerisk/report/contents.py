"""The sections of an assessment, in the order in which a reviewer reads them."""

from collections.abc import Iterator
from dataclasses import dataclass

from spacerisk.report.blocks import Block, Summary
from spacerisk.report.coverage import with_marks
from spacerisk.report.writer import SectionWriter
from spacerisk.study.assessment import Assessment


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    summary: Summary
    blocks: list[Block]


def section_writers(results: Assessment) -> Iterator[SectionWriter]:
    """The writer of each section that the results call for. The others, and their science, are not imported."""
    if results.optimum is not None:
        from spacerisk.report.sections import optimum

        yield optimum.SECTION
    if results.compliance is not None:
        from spacerisk.report.sections import compliance

        yield compliance.SECTION
    if results.imported is not None:
        from spacerisk.report.sections import imported

        yield imported.SECTION
    if results.views is not None:
        from spacerisk.report.sections import views

        yield views.SECTION
    if results.advice is not None:
        from spacerisk.report.sections import advice

        yield advice.SECTION
    if results.fleet is not None:
        from spacerisk.report.sections import fleet

        yield fleet.SECTION
    if results.impact is not None:
        from spacerisk.report.sections import impact

        yield impact.SECTION
    if results.streams is not None:
        from spacerisk.report.sections import streams

        yield streams.SECTION
    if results.reliability is not None:
        from spacerisk.report.sections import reliability

        yield reliability.SECTION
    if results.mission is not None:
        from spacerisk.report.sections import mission

        yield mission.SECTION
    if results.launch is not None:
        from spacerisk.report.sections import launch

        yield launch.SECTION
    if results.disposal is not None:
        from spacerisk.report.sections import disposal

        yield disposal.SECTION
    if results.uncertainty is not None:
        from spacerisk.report.sections import uncertainty

        yield uncertainty.SECTION
    if results.spread is not None:
        from spacerisk.report.sections import spread

        yield spread.SECTION
    if results.environment is not None:
        from spacerisk.report.sections import environment

        yield environment.SECTION
    if results.geometry is not None:
        from spacerisk.report.sections import geometry

        yield geometry.SECTION


def _title(writer: SectionWriter, results: Assessment) -> str:
    """Beside a fleet's totals, a section on one satellite says so. With separate spacecraft, some span the fleet."""
    if results.fleet is None:
        return writer.title
    of_one = ["views", "impact", "streams", "disposal", "geometry"]
    if not any(block.separate_spacecraft for block in results.model.blocks.values()):
        of_one += ["reliability", "mission"]
    return f"{writer.title}, per satellite" if writer.name in of_one else writer.title


def sections(results: Assessment, *, with_blocks: bool = True) -> list[Section]:
    return [
        Section(
            writer.name,
            _title(writer, results),
            with_marks(writer.summary(results), results.coverage),
            writer.blocks(results) if with_blocks else [],
        )
        for writer in section_writers(results)
    ]

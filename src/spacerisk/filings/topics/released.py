"""Objects released in normal operations, and break-ups."""

from spacerisk.analyses.disposal.result import Explosion
from spacerisk.filings.draft import Draft, amount
from spacerisk.filings.topics.reliability import laws_and_logic
from spacerisk.filings.topics.tables import add_report_table
from spacerisk.filings.verdicts import findings_on, verdicts
from spacerisk.model.requirements import Requirements
from spacerisk.report.sections.released import released_table
from spacerisk.report.words import counted


def released_objects(draft: Draft) -> None:
    disposal, declared = draft.results.disposal, (draft.model.requirements or Requirements()).declared
    listed = draft.model.disposal.released if draft.model.disposal else None
    tells_of_some = declared.released_objects or declared.released_lifetime or declared.released_object_years
    if disposal and (released := disposal.released):
        draft.text(
            f"Each spacecraft releases {counted(released.count, 'object')} of 1 mm or more. Each kind was flown from "
            f"its release, with a drag coefficient of 2.2 and {disposal.solar_activity}. Where the applicant gives no "
            "date, the worst one tried in the mission is shown."
        )
        add_report_table(draft, released_table(released))
        draft.statement("release_rationale", "Reason for the release")
    elif tells_of_some:
        count = counted(declared.released_objects, "object") if declared.released_objects else "objects"
        what = "Each object, with its area-to-mass ratio, its orbit and its date of release."
        draft.text(f"The applicant declares the release of {count}. ", draft.blank("disposal.released", what))
        draft.statement("release_rationale", "Reason for the release")
    elif declared.released_objects == 0 or listed is not None:
        # A project's empty table is no statement that the applicant has made.
        source = "applicant's inputs give" if draft.model.imported else "applicant declares"
        draft.text(f"The {source} no release of any object of 1 mm or more in normal operations.")
    elif not findings_on(draft, "released"):
        draft.text(draft.blank("disposal.released", "Each object that is released, or {} for none."))
    keys = [f"disposal.released.{name}" for name in ("lifetime_yr", "object_years", "geo_exit_yr") if listed]
    verdicts(draft, "released", "Verdicts on released objects", beside=keys)


def explosions(draft: Draft) -> None:
    """The failure modes, and the probability: computed, or declared where no clause of this standard shows it."""
    draft.statement("failure_modes", "Failure modes")
    chance = (draft.model.requirements or Requirements()).declared.explosion_probability
    if draft.results.disposal and (found := draft.results.disposal.explosion):
        _computed_explosion(draft, found)
        return
    if any("explosion" in row.key for row in findings_on(draft, "breakup")):
        return
    what = "The probability of an explosion from on-board causes."
    draft.text(
        draft.blank("requirements.declared.explosion_probability", what)
        if chance is None
        else f"The applicant declares a probability of {amount(chance)} for an explosion from on-board causes. "
        "It was neither computed nor checked here."
    )


def _computed_explosion(draft: Draft, found: Explosion) -> None:
    draft.text(
        f"The probability of an explosion is that of the item '{found.event}' in the model's reliability logic, over "
        f"{amount(found.span_yr, 'yr')} up to the end of disposal. It counts on-board causes, and no impacts. The "
        "failure modes and their rates are the applicant's."
    )
    laws_and_logic(draft, [found.event], "an explosion")
    draft.figures("Probability of an explosion", {"From on-board causes": "disposal.explosion.probability"})

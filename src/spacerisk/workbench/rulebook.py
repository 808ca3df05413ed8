"""The model's rules and its knowledge bases, as lists to view, add to, change and delete from."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files

from spacerisk.errors import InputError
from spacerisk.model.renaming import with_name
from spacerisk.workbench.project import Project

OWN = ""
"""The source that stands for the model's own rules."""
SHIPPED = "satellite"
KEY = "reliability.knowledge"
_THEN = re.compile(r"(?i)\bTHEN\s+(.+?)(?:\s+CF\b.*)?$")
_COMMENT = re.compile(r"(?:^|\s+)#.*")


@dataclass(frozen=True)
class RuleLine:
    """`place` is an index in the model's list, or a line's in a file. `comment` is what the file says beside it."""

    place: int
    text: str
    comment: str = ""
    error: str = ""


def rules_of(project: Project, source: str) -> list[RuleLine]:
    if source == OWN:
        listed, faults = project.value_at("rules"), project.faults_under("rules")
        rules = listed if isinstance(listed, list) else []
        return [RuleLine(place, str(rule), error=faults.get(str(place), "")) for place, rule in enumerate(rules)]
    errors = {} if source == SHIPPED else project.faults_in(project.path_of(source))
    found = []
    for place, line in enumerate(_text(project, source).split("\n")):
        rule, comment = _split(line)
        if rule.strip() not in ("", "---", "rules:", "format: 1"):
            found.append(RuleLine(place, rule, comment.strip(" #\t"), errors.get(place + 1, "")))
    return found


def set_rule(project: Project, source: str, place: int | None, rule: str | None, *, typing: bool = False) -> None:
    """Change the rule at a place, delete it for None, or add one where no place is given."""
    if rule is not None and not (rule := " ".join(rule.split())):
        return
    run = (source, place) if typing else None
    if source == OWN:
        values: dict[str, object] = {f"rules.{len(rules_of(project, OWN)) if place is None else place}": rule}
        if rule and "reliability" not in (project.data or {}):  # without it, no rule counts
            values["reliability"] = {}
        elif rule is None and len(rules_of(project, OWN)) == 1 and _only_rules_ask(project):
            values = {"rules": None, "reliability": None}  # it would be left with nothing to assess
        project.set_values(values, typing=run)
        return
    if source == SHIPPED:
        raise InputError("the shipped knowledge base cannot be changed", fix="Make your own copy of it.")
    lines = _text(project, source).removesuffix("\n").split("\n")
    if place is None:
        lines += [rule] if rule else []
    else:
        lines[place : place + 1] = [] if rule is None else [rule + _split(lines[place])[1]]
    project.change({project.path_of(source): "\n".join(lines) + "\n"}, typing=run)


def _only_rules_ask(project: Project) -> bool:
    """Whether the reliability analysis is there for the model's own rules alone."""
    is_bare = project.value_at("reliability") == {} and not project.value_at("blocks")
    return is_bare and len(project.component_names()) != 1


def renamed(project: Project, text: str, key: Sequence[str], name: str) -> str:
    """The model's `text` with a new name for an entry, which its rules and its knowledge bases still reach."""
    shared: list[str] = []
    for source in project.files_at(KEY):
        with suppress(InputError):
            shared += (rule.text.strip().removeprefix("- ") for rule in rules_of(project, source))
    unquoted = [rule[1:-1] if rule[:1] in "\"'" else rule for rule in shared]  # a base may be a YAML list
    return with_name(text, key, name.strip(), knowledge=unquoted)


def tops(project: Project) -> list[str]:
    """What may be the top event: the outcomes of rules, and the blocks."""
    names: list[str] = []
    for source in (OWN, *project.files_at(KEY)):
        with suppress(InputError):
            names += (
                found[1].strip("\"' ") for rule in rules_of(project, source) if (found := _THEN.search(rule.text))
            )
    return list(dict.fromkeys([*names, *(blocks if isinstance(blocks := project.value_at("blocks"), dict) else ())]))


def use(project: Project, source: str, *, instead_of: str = "") -> None:
    """Make a knowledge base one of the model's."""
    names = [*(name for name in project.files_at(KEY) if name not in (source, instead_of)), source]
    project.set_values({KEY: names if len(names) > 1 else source})


def drop(project: Project, source: str) -> None:
    """Stop using a knowledge base. Its file stays."""
    project.set_values({KEY: [name for name in project.files_at(KEY) if name != source] or None})


def new_base(project: Project, *, from_shipped: bool) -> str:
    """Start a knowledge base in the model's folder, and give its file's name."""
    text = _text(project, SHIPPED) if from_shipped else "# Rules shared between projects, one a line.\n"
    name = project.add_file("knowledge.rules", text.encode())
    use(project, name, instead_of=SHIPPED if from_shipped else "")
    return name


def _text(project: Project, source: str) -> str:
    if source == SHIPPED:
        return (files("spacerisk") / "reliability" / f"{SHIPPED}.rules").read_text(encoding="utf-8")
    return project.drafts.text(project.path_of(source))


def _split(line: str) -> tuple[str, str]:
    comment = _COMMENT.search(line)
    return (line[: comment.start()], comment[0]) if comment else (line, "")

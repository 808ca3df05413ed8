"""A run of one model: its analyses on demand, with their warnings, citations, assumptions and coverage."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from spacerisk.analyses.blas import one_blas_thread
from spacerisk.analyses.cache import Cache, fingerprint
from spacerisk.analyses.records import lookup, to_json_data
from spacerisk.compliance.coverage import Coverage, CoverageTable, Omission
from spacerisk.errors import InputError
from spacerisk.files.ledger import Ledger, record, recording
from spacerisk.model.model import Model
from spacerisk.model.source import checked_key
from spacerisk.names import Key, join_key, split_key, suggest
from spacerisk.process import available_threads as available_threads

T = TypeVar("T")
Result = TypeVar("Result", covariant=True)
Figures = str | Iterable[Key]
"""One dotted result key, or several keys. A part that is `*` stands for any name."""
Advance = Callable[[float], None]
Progress = Callable[[str, float], AbstractContextManager[Advance]]


@dataclass(frozen=True, eq=False)
class Analysis(Generic[Result]):
    """One analysis, as a run sees it. Its functions import the science only when they are called."""

    name: str
    """The first part of its result keys."""
    wanted: Callable[[Model], bool]
    """Whether a model asks for it."""
    check: Callable[[Run], None]
    """Reads its inputs without analysing, and raises `InputError` for a bad one."""
    assess: Callable[[Run], Result | None]
    result_type: Callable[[], type[Result]]
    """Gives the class of its result, against which result keys are checked."""
    ahead: Callable[[Run], object] | None = None
    """Does those of its slow steps that read no impacts, and keeps them through `run.cached`. See `study/ahead.py`."""


@dataclass
class Notes:
    """What a run reports beside its results. Dictionaries serve as ordered sets, so a repeated note appears once."""

    warnings: dict[str, None] = field(default_factory=dict)
    methods: dict[tuple[str, str], None] = field(default_factory=dict)
    assumptions: dict[str, None] = field(default_factory=dict)
    coverage: CoverageTable = field(default_factory=CoverageTable)

    def add(self, other: Notes) -> None:
        self.warnings.update(other.warnings)
        self.methods.update(other.methods)
        self.assumptions.update(other.assumptions)
        self.coverage.update(other.coverage)


@dataclass(frozen=True)
class Listing:
    """A table that `spacerisk check` prints."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]


@contextmanager
def no_progress(label: str, total: float) -> Iterator[Advance]:
    yield lambda _: None


def analysis_named(name: str, analyses: Sequence[Analysis[object]]) -> Analysis[object]:
    """The analysis whose result keys start with this name."""
    for each in analyses:
        if each.name == name:
            return each
    raise InputError(f"'{name}' is not an analysis", fix=suggest(name, [each.name for each in analyses]))


class Run:
    """What an analysis is given. `registry.start_run` makes one, with the `analyses` that result keys can name."""

    def __init__(
        self,
        model: Model,
        analyses: tuple[Analysis[object], ...],
        *,
        seed: int = 0,
        threads: int | None = None,
        progress: Progress = no_progress,
        cache: Cache | None = None,
        origin: Run | None = None,
    ) -> None:
        self.model = model
        self.analyses = analyses
        self.seed = seed
        self.threads = threads or available_threads()
        self.cache = cache or Cache()
        self.notes = Notes()
        self.ledger = Ledger()
        self.ledger.add(model.source.ledger)
        self.listings: list[Listing] = []
        self.reuse_slack = 1.0  # a search raises it, to accept rougher figures from its origin's shot lines
        self.solves_options = True  # a search that never reads `disposal.options` spares their many decays
        self.weighs_other_views = True  # a search that never reads `marginal` spares the second debris model
        self.sole_figure: str | None = None  # a trial that reads just this key spares the impacts' breakdowns
        self.is_rough = False  # a first look takes longer steps through each decay, and `needs` less
        self.is_brief = False  # a view that is read only for the headlines and the limits `needs` less too
        self.before_analysis: Callable[[str], None] | None = None  # a helper's turn to hand over its work on it
        self.views: dict[str, Run] = {}
        self._viewed: weakref.ref[Run] | None = None
        self._origin = origin
        self._progress = progress
        self._open_notes = [self.notes]
        self._results: dict[str, Any] = {}
        self._data: dict[str, Any] = {}
        self._note_what_was_not_carried()

    def _note_what_was_not_carried(self) -> None:
        """What an import left behind is known before any analysis, so that every figure and every view inherits it."""
        for name, entry in self.model.imported.not_carried.items() if self.model.imported else ():
            figures, key = list(entry.may_flatter), join_key(("imported", "not_carried", name))
            self.warn(f"Not carried over: {entry.what}", key="imported", bears_on=figures)
            fix = f"Import the project, allow for this in the model, and delete {key}."
            self.omit(figures, Omission(key, f"Not carried over: {entry.what}", fix, "unknown"))

    @property
    def origin(self) -> Run:
        """The run that this one is a variant of, or itself."""
        return self._origin or self

    def variant(self, values: Mapping[str, Any]) -> Run:
        """A run of the model with these dotted keys changed. It shares the cache, and keeps its own warnings."""
        return self.of_model(self.model.with_values(values))

    def of_model(self, model: Model) -> Run:
        """A variant whose model is made already."""
        variant = Run(model, self.analyses, seed=self.seed, threads=self.threads, cache=self.cache, origin=self.origin)
        variant.before_analysis = self.before_analysis
        return variant

    @property
    def viewed(self) -> Run | None:
        """The run that this one repeats under another debris model, if it is such a view."""
        return self._viewed() if self._viewed else None

    def __getstate__(self) -> dict[str, Any]:
        """A weak reference cannot be pickled, so the run that is viewed restores it."""
        return vars(self) | {"_viewed": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for view in self.views.values():
            view._viewed = weakref.ref(self)

    def add_view(self, name: str, model: Model, origin: Run | None) -> None:
        """Keep under `views` a run of this model with other debris. It shares the cache, and keeps its own warnings."""
        view = Run(model, self.analyses, seed=self.seed, threads=self.threads, cache=self.cache, origin=origin)
        view.reuse_slack, view.solves_options = self.reuse_slack, False
        view.is_rough = self.is_rough
        view._viewed = weakref.ref(self)  # a circle would keep each run of a study in memory
        self.views[name] = view

    def needs(self, key: str) -> bool:
        """Whether to work out the details under a result key. A rough or brief run does so only for a limit on them."""
        limits, parts = self.model.requirements.limits if self.model.requirements else (), split_key(key)
        return not (self.is_rough or self.is_brief) or any(split_key(each)[: len(parts)] == parts for each in limits)

    def warn(self, text: str, *, key: Key | None = None, bears_on: Figures = ()) -> None:
        """A warning for the terminal, the JSON and the report. It stands beside each verdict that it `bears_on`."""
        if key:
            text = f"{key if isinstance(key, str) else join_key(key)}: {text}"
        self._note(Notes(warnings={text: None}))
        self.cover(bears_on, Coverage(warnings=(text,)))

    def cover(self, figures: Figures, coverage: Coverage) -> None:
        """Add to the coverage of the figures at these result keys, and of all below them."""
        if coverage != Coverage():
            notes = Notes()
            for key in [figures] if isinstance(figures, str) else figures:
                notes.coverage.add(key, coverage)
            self._note(notes)

    def omit(self, figures: Figures, *omissions: Omission) -> None:
        """Record what the figures at these result keys leave out."""
        self.cover(figures, Coverage(omissions))

    def coverage(self, key: Key) -> Coverage:
        """The coverage of the figure at a result key, once its analysis has run."""
        self.result_for(key)
        return self.notes.coverage.at(key)

    def cite(self, method: str, source: str) -> None:
        self._note(Notes(methods={(method, source): None}))

    def assume(self, text: str) -> None:
        self._note(Notes(assumptions={text: None}))

    def show(self, title: str, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        """A table for `spacerisk check` to print."""
        self.listings.append(Listing(title, columns, rows))

    def progress(self, label: str, total: float) -> AbstractContextManager[Advance]:
        """`with run.progress("Casting rays", n) as advance: advance(done_now)`."""
        return self._progress(label, total)

    def result(self, analysis: Analysis[T]) -> T | None:
        """An analysis's result, computed once; None if the model does not ask for it."""
        if analysis.name not in self._results:
            if self.before_analysis:
                self.before_analysis(analysis.name)
            with self.reporting():
                self._results[analysis.name] = analysis.assess(self) if analysis.wanted(self.model) else None
        return self._results[analysis.name]

    def result_for(self, key: Key) -> object:
        """The result of the analysis that a result key names; None if the model does not ask for it."""
        return self.result(analysis_named(checked_key(key)[0], self.analyses))

    def data(self, name: str) -> Any:
        """An analysis's result as it stands in the JSON."""
        if name not in self._data:
            not_finite: list[str] = []
            self._data[name] = to_json_data(self.result_for(name), (name,), not_finite)
            if keys := list(dict.fromkeys(not_finite)):
                more = f" and {len(keys) - 3} more" if len(keys) > 3 else ""
                self.warn(f"Infinite or undefined, and so null in the JSON: {', '.join(keys[:3])}{more}.")
        return self._data[name]

    def figure(self, key: Key) -> Any:
        """The JSON value at a dotted key, running only the analyses that it needs."""
        name = checked_key(key)[0]
        if self.data(name) is None:
            raise InputError(f"the model has no {name} analysis", fix="Add the sections that it needs.")
        return lookup({name: self.data(name)}, key)

    def cached(self, tag: str, inputs: object, compute: Callable[[], T]) -> T:
        """`compute()`, or what it gave before for the same `inputs`, with its warnings and citations made again.

        `inputs` must hold all that the value depends on, the seed too if it samples. The value is shared.
        """
        key = fingerprint((tag, inputs))
        entry = self.cache.get(key)
        if entry is None:
            self._open_notes.append(notes := Notes())
            try:
                with recording(Ledger()) as ledger:
                    entry = compute(), notes, ledger
            finally:
                self._open_notes.pop()
            self.cache.put(key, entry)
        value, notes, ledger = entry
        self._note(notes)
        self.ledger.add(ledger)
        record(ledger)
        return value

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Around all work on the model: records the files read, and gives input errors their file and line."""
        try:
            with recording(self.ledger), one_blas_thread():
                yield
        except InputError as error:
            raise InputError.of(map(self.model.source.located, error.problems)) from None

    def _note(self, notes: Notes) -> None:
        for open_notes in self._open_notes:
            open_notes.add(notes)

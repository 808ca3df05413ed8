"""Our own elements, each drawn by the script of its name from plain data, and what every page shares."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nicegui import ui
from nicegui.elements import scene  # noqa: F401  (its three.js serves our 3D view)

from spacerisk.errors import InputError
from spacerisk.workbench.forms import sentence
from spacerisk.workbench.guard import MAX_UPLOAD_BYTES, UPLOAD_PATH

# With no server, an edit would be lost and the figures would not follow it. So the page is covered, and takes none.
_OFFLINE = """<dialog id="offline" class="card" aria-labelledby="offline-title">
<h2 id="offline-title">The workbench has stopped</h2>
<p>Edits that you made to an open model until now are kept. To carry on, run <code>spacerisk open</code> again, and use
the new address that it prints.</p></dialog>
<script>(function watch() {
  if (!window.socket) return setTimeout(watch, 50);
  const cover = document.getElementById("offline");
  socket.on("disconnect", () => cover.showModal());
  socket.on("connect", () => cover.close());
  cover.onclose = () => socket.connected || cover.showModal();
})()</script>"""


class _Drawn(ui.element):
    """Users' text reaches these only as data, which Vue shows as text."""

    def show(self, **data: Any) -> None:
        """Send what differs from what is shown."""
        shown = self.__dict__.setdefault("_shown", {})
        if changed := {name: value for name, value in data.items() if name not in shown or shown[name] != value}:
            shown.update(changed)
            self._props.update(changed)
            self.update()


class Form(_Drawn, component="model_form.js"):
    pass


class VerdictPanel(_Drawn, component="verdict_panel.js"):
    pass


class RuleList(_Drawn, component="rule_list.js"):
    pass


class Viewer(_Drawn, component="spacecraft_view.js"):
    pass


class Choice(_Drawn, component="labelled_choice.js"):
    """The browser's own list box, with a label. `options` maps values to their words."""

    def __init__(self, label: str, on_pick: Callable[[str], Any]) -> None:
        super().__init__()
        self.show(label=label, options=[], value="")
        self.on("pick", lambda event: on_pick(event.args))

    def offer(self, options: dict[str, str], value: str) -> None:
        self.show(options=list(map(list, options.items())), value=value)


class DropZone(_Drawn, component="drop_zone.js"):
    def __init__(self, words: str, on_dropped: Callable[[], Any], *, large: bool = False) -> None:
        super().__init__()
        self.show(words=words, large=large, address=UPLOAD_PATH, most=MAX_UPLOAD_BYTES)
        self.on("dropped", on_dropped).on("failed", lambda event: tell(event.args, bad=True))


def page_frame(title: str) -> None:
    ui.page_title(title)
    ui.colors(primary="#0b5d94", negative="#b33c00")
    ui.add_css(Path(__file__).with_name("workbench.css"))
    ui.add_body_html(_OFFLINE)
    # The cookie has taken the token's place, which so stays out of bookmarks and screenshots.
    ui.add_head_html("<script>history.replaceState(null, '', location.pathname)</script>")


def tag(name: str, text: str = "", classes: str = "", **attributes: str) -> ui.element:
    """An HTML element with this text, as text."""
    element = ui.element(name).classes(classes)
    element._text = text or None
    element.props.update({key.replace("_", "-"): value for key, value in attributes.items()})
    return element


def button(text: str, on_click: Callable[[], Any] | None, *, icon: str | None = None, main: bool = False) -> ui.button:
    made = ui.button(text, on_click=on_click, icon=icon, color="primary" if main else None)
    return made.props("unelevated no-caps no-wrap dense :ripple=false").classes("button" + " main" * main)


def heading(title: str, words: str = "") -> None:
    tag("h2", title)
    if words:
        tag("p", words, "lead")


def tell(words: str, *, bad: bool = False) -> None:
    ui.notify(words, type="negative" if bad else None, close_button="OK", timeout=12_000)


@contextmanager
def errors_told() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        tell(" ".join(map(sentence, error.problems[:3])), bad=True)

"""Every example, as a new user meets it: copied, run and read in a browser."""

import csv
import json
import re
import socket

import pytest

from spacerisk.examples import list_examples
from spacerisk.model.document import read_document
from tools.paths import ROOT

HOSTILE = {
    "tank": "<script>throw(1)</script>",
    "computer-1": "=CMD()",
    "baffle": "../x",
    "radios": '<img src=x onerror="throw(1)">',
    "deliver-image": "</svg><a href=x>[bold]",
    "roll-control": "@SUM(1)",
    "operations": "+1<i>",
}


@pytest.mark.parametrize("example", list_examples())
def test_an_example_runs_offline_and_its_report_fits_a_phone(cli, example, tmp_path, open_report, monkeypatch):
    with monkeypatch.context() as offline:
        offline.setattr(socket.socket, "connect", lambda *_: pytest.fail("the network was touched"))
        assert cli("new", example).code == 0
        assert cli("run", f"{example}/model.yaml").code == 0
    manual = (ROOT / "docs/results-folder.md").read_text(encoding="utf-8")
    assert [path.name for path in (tmp_path / "model-results").iterdir() if f"`{path.name}`" not in manual] == []
    page = open_report(tmp_path / "model-results/report.html", width=390)
    assert page.locator("#summary .figure").count() > 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert not re.search(r"\b(nan|NaN|None [a-z]|inf)\b", page.inner_text("main"))


def test_hostile_names_stay_text_in_the_report_the_tables_and_file_names(cli, tmp_path, open_report):
    def renamed(node):
        if isinstance(node, dict):
            return {HOSTILE.get(key, key): renamed(value) for key, value in node.items()}
        return [renamed(item) for item in node] if isinstance(node, list) else HOSTILE.get(node, node)

    cli("new", "earth-observer", ".")
    data = renamed(read_document(tmp_path / "model.yaml").data)
    del data["optimise"]
    data["name"], data["impact"] = "</title><script>throw(1)</script>", {"accuracy": "5 %"}
    data["rules"] = [re.sub("tank|radios", lambda name: f"'{HOSTILE[name[0]]}'", rule) for rule in data["rules"]]
    (tmp_path / "model.json").write_text(json.dumps(data))
    done = cli("run", "model.json", "--out", "deep/out")
    assert done.code == 0, done.err
    assert [path.name for path in (tmp_path / "deep").iterdir()] == ["out"]

    cells = {
        cell
        for path in (tmp_path / "deep/out").glob("*.csv")
        for row in csv.reader(path.read_text().splitlines())
        for cell in row
    }
    assert {"'=CMD()", "'@SUM(1)"} <= cells
    assert [cell for cell in cells if re.match(r"[=@+]|-[^\d]", cell)] == []

    page = open_report(tmp_path / "deep/out/report.html")
    assert page.inner_text("h1") == data["name"]
    assert all(name in page.inner_text("main") for name in HOSTILE.values() if name != HOSTILE["operations"])
    assert page.locator("img[src=x], a[href=x], main i").count() == 0

"""Files saved with each released format still open, and every result key of theirs is still given."""

import json
from pathlib import Path

import pytest

import spacerisk

FOLDERS = sorted(Path(__file__).parent.glob("format-*"))


def keys_of(node, key=()):
    if isinstance(node, dict):
        return {key}.union(*(keys_of(value, (*key, name)) for name, value in node.items()))
    return {key}.union(*(keys_of(item, (*key, "[]")) for item in node)) if isinstance(node, list) else {key}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_saved_model_and_its_results_open_whole(folder):
    saved = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    results = spacerisk.assess(spacerisk.load(folder / "model.yaml"))
    assert keys_of(saved) - keys_of(results.to_dict()) == set()

    compared = spacerisk.compare(folder / "results.json", results)
    assert compared.figures["reliability.survival"].values[0] == saved["reliability"]["survival"]

"""Undo, saving, the journal and changes on disk."""

import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.errors import InputError
from spacerisk.workbench.drafts import Drafts
from spacerisk.workbench.merging import merged

TEXT = "# é\na: 1\nb: 2\nc: 3\n"


@pytest.fixture
def model(tmp_path):
    (path := tmp_path / "model.yaml").write_bytes(TEXT.encode())
    return path


def opened(model):
    return Drafts(model, lambda path: path.resolve().is_relative_to(model.parent.resolve()))


def edited(model, old="a: 1", new="a: 9"):
    drafts = opened(model)
    drafts.change({model: drafts.text().replace(old, new)})
    return drafts


@given(st.lists(st.sampled_from(["edit", "undo", "redo", "save"]), max_size=12))
def test_undo_and_the_journal_follow_a_plain_history(tmp_path_factory, steps):
    (model := tmp_path_factory.mktemp("history") / "model.yaml").write_bytes(b"start")
    drafts, history, now, saved = opened(model), ["start"], 0, "start"
    for number, step in enumerate(steps):
        if step == "edit":
            history, now = [*history[: now + 1], str(number)], now + 1
            drafts.change({model: str(number)})
        else:
            getattr(drafts, step)()
            now = {"undo": max(now - 1, 0), "redo": min(now + 1, len(history) - 1), "save": now}[step]
            saved = history[now] if step == "save" else saved
    assert drafts.text() == opened(model).text() == history[now]
    assert model.read_text() == saved
    assert len(list(model.parent.iterdir())) == 1 + (saved != history[now])


def test_a_run_of_typing_is_one_step(model):
    drafts = opened(model)
    for text in ("x", "xy", "xyz"):
        assert drafts.text_before("field") == TEXT
        drafts.change({model: text}, typing="field")
    drafts.undo()
    assert (drafts.text(), drafts.can_undo) == (TEXT, False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_save_keeps_line_ends_encoding_and_rights(model, encoding):
    model.write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    model.chmod(0o600)
    mode = model.stat().st_mode
    edited(model).save()
    assert model.read_bytes() == TEXT.replace("a: 1", "a: 9").replace("\n", "\r\n").encode(encoding)
    assert model.stat().st_mode == mode


def test_a_full_disk_leaves_the_file_whole_and_the_edit_kept(model, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    drafts = edited(model)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space"):
        patch.setattr(os, "fsync", full)
        drafts.save()
    assert model.read_bytes() == TEXT.encode()
    assert "a: 9" in opened(model).text()


def test_an_unedited_file_follows_the_disk(model):
    drafts = opened(model)
    model.write_bytes(b"d: 4\n")
    assert drafts.look_at_disk()
    assert (drafts.text(), drafts.unsaved, drafts.conflicts) == ("d: 4\n", [], [])


def test_a_change_on_disk_is_never_overwritten_even_with_its_time_and_size_kept(model):
    drafts, status = edited(model), model.stat()
    model.write_bytes(theirs := TEXT.replace("c: 3", "c: 7").encode())
    os.utime(model, ns=(status.st_atime_ns, status.st_mtime_ns))
    with pytest.raises(InputError, match="changed on disk"):
        drafts.save()
    assert model.read_bytes() == theirs
    drafts.combine()
    drafts.save()
    assert model.read_text(encoding="utf-8") == "# é\na: 9\nb: 2\nc: 7\n"


def test_a_change_made_while_the_server_was_down_is_a_conflict(model):
    edited(model)
    model.write_bytes(TEXT.replace("a: 1", "a: 5").encode())
    drafts = opened(model)
    assert drafts.conflicts == [model.resolve()]
    with pytest.raises(InputError, match="same lines"):
        drafts.combine()
    (copy,) = drafts.keep_copies()
    assert "a: 9" in copy.read_text(encoding="utf-8")
    assert "a: 5" in drafts.text()
    assert not drafts.unsaved


def test_a_deleted_model_can_be_saved_again(model):
    drafts = opened(model)
    model.unlink()
    assert drafts.look_at_disk()
    drafts.save()
    assert model.read_bytes() == TEXT.encode()


@pytest.mark.parametrize("journal", ["{", '{"files": {"../other.txt": {"base": "private", "text": "changed"}}}'])
def test_a_damaged_or_foreign_journal_is_set_aside(tmp_path, journal):
    (other := tmp_path / "other.txt").write_text("private")
    (model := tmp_path / "project" / "model.yaml").parent.mkdir()
    model.write_text("a: 1")
    model.with_name(".model.yaml.draft").write_text(journal)
    drafts = opened(model)
    drafts.save()
    assert other.read_text() == "private"
    assert model.with_name("model.yaml.draft-1.json").read_text() == journal
    assert "model.yaml.draft-1.json" in drafts.notice


@given(st.sets(st.integers(0, 11)), st.sets(st.integers(0, 11)))
def test_edits_of_different_lines_combine_and_those_of_one_line_do_not(mine, theirs):
    def text(**marks):
        return "".join(f"{n}{''.join(mark for mark, lines in marks.items() if n in lines)}\n" for n in range(12))

    assert merged(text(), text(m=mine), text(t=theirs)) == (None if mine & theirs else text(m=mine, t=theirs))

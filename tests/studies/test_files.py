import os

import pytest

from studies.files import write_atomically


def test_text_and_bytes_replace_the_file(tmp_path):
    target = tmp_path / "result.txt"
    write_atomically(target, b"old")
    write_atomically(target, "µW\n")
    assert target.read_bytes() == "µW\n".encode()
    assert list(tmp_path.iterdir()) == [target]


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_keeps_the_old_file_and_leaves_no_draft(tmp_path, monkeypatch, failure):
    def fail(_descriptor):
        raise failure

    target = tmp_path / "result.txt"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        write_atomically(target, "new")
    assert target.read_text() == "old"
    assert list(tmp_path.iterdir()) == [target]


def test_an_error_names_the_target(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"result\.txt"):
        write_atomically(tmp_path / "missing" / "result.txt", "text")

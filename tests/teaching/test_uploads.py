import pytest

import powergain as pg
from powergain.teaching import Upload


def test_an_upload_outlives_its_button_and_its_name_is_only_a_label(tmp_path):
    Upload(tmp_path / "kept")._receive({"name": "../a.csv"}, [b"t\n1.5"])
    file = Upload(tmp_path / "kept").choose(None)
    assert (file.name, file.read()) == ("../a.csv", b"t\n1.5")
    assert [path.name for path in tmp_path.iterdir()] == ["kept"]


def test_it_never_chooses_between_an_upload_and_a_named_file(tmp_path):
    upload = Upload(tmp_path)
    assert upload.choose(None) == pg.datasets.simulated_sheet()
    upload._receive({"name": "a.csv"}, [b""])
    with pytest.raises(
        ValueError, match=r"both an upload, 'a.csv', and FILE = 'b.csv'"
    ):
        upload.choose("b.csv")
    upload._receive({}, [])
    assert upload.choose("b.csv") == "b.csv"


def test_a_refusal_replaces_the_earlier_upload_and_is_remembered(tmp_path):
    Upload(tmp_path)._receive({"name": "small.csv"}, [b"t"])
    Upload(tmp_path)._receive({"name": "large.csv"}, [])
    with pytest.raises(ValueError, match=r"REFUSED: large\.csv is too large"):
        Upload(tmp_path).file()


def test_a_folder_that_cannot_be_written_is_reported(tmp_path):
    (tmp_path / "file").touch()
    upload = Upload(tmp_path / "file")
    upload._receive({"name": "a.csv"}, [b"t"])
    with pytest.raises(ValueError, match="cannot be kept"):
        upload.choose(None)

    again = Upload(tmp_path / "file")  # as Run All makes it
    with pytest.raises(ValueError, match="cannot be kept"):
        again.choose(None)
    again._receive({}, [])
    assert again.choose("b.csv") == "b.csv"

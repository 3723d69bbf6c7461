import errno
import hashlib
import os
import socket
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from powergain.datasets import downloads
from tools.download import SOURCES

CONTENT = b"t\n1.5\n"
SOURCE = downloads.Source(
    "lab/repo", "abc", "Data/x.csv", hashlib.sha256(CONTENT).hexdigest()
)


@pytest.fixture
def server(tmp_path, monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            httpd.requests.append(self.path)
            fault = httpd.faults.pop(0) if httpd.faults else httpd.status
            if fault == "no answer":
                return
            self.send_response(200 if fault == "cut" else fault)
            self.send_header("Content-Length", str(len(httpd.body)))
            self.end_headers()
            self.wfile.write(httpd.body[:2] if fault == "cut" else httpd.body)

    httpd = HTTPServer(("127.0.0.1", 0), Handler)
    httpd.requests, httpd.faults, httpd.status, httpd.body = [], [], 200, CONTENT
    monkeypatch.setattr("pooch.core.time", SimpleNamespace(sleep=lambda seconds: None))
    threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setattr(downloads, "HOST", f"http://127.0.0.1:{httpd.server_port}")
    monkeypatch.setattr(downloads, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("POWERGAIN_DATA", raising=False)
    yield httpd
    httpd.shutdown()
    httpd.server_close()


def test_downloads_once_then_uses_the_cache(server):
    assert downloads.fetch(SOURCE).read_bytes() == CONTENT
    assert downloads.fetch(SOURCE).read_bytes() == CONTENT
    assert server.requests == ["/lab/repo/abc/Data/x.csv"]


def test_a_file_can_be_kept_under_a_name_of_its_own(server):
    renamed = replace(SOURCE, saved_as="trials.csv")
    server.faults = [404]
    with pytest.raises(OSError, match=r"Data/x\.csv and save it as \S+trials\.csv"):
        downloads.fetch(renamed)
    assert downloads.fetch(renamed).name == "trials.csv"
    assert set(server.requests) == {"/lab/repo/abc/Data/x.csv"}


def test_no_two_files_share_a_name():
    assert len({source.name for source in SOURCES}) == len(SOURCES) == 9


def test_a_damaged_cache_is_replaced(server):
    downloads.fetch(SOURCE).write_bytes(b"junk")
    assert downloads.fetch(SOURCE).read_bytes() == CONTENT


def test_a_corrupt_download_is_not_kept(server):
    server.body = b"junk"
    with pytest.raises(OSError, match=r"x\.csv was corrupt"):
        downloads.fetch(SOURCE)
    assert not list(downloads.cache_folder().iterdir())


@pytest.mark.parametrize(("status", "tries"), [(404, 1), (403, 1), (429, 4), (503, 4)])
def test_only_passing_faults_are_tried_again(server, status, tries):
    server.status = status
    with pytest.raises(OSError, match=rf"download x\.csv \(HTTP status {status}\)"):
        downloads.fetch(SOURCE)
    assert len(server.requests) == tries


def test_a_busy_server_and_a_cut_connection_are_outlasted(server):
    server.faults = [429, "cut", "no answer"]
    assert downloads.fetch(SOURCE).read_bytes() == CONTENT
    assert [path.name for path in downloads.cache_folder().iterdir()] == ["x.csv"]


def test_a_file_in_the_caches_place_is_not_blamed_on_the_network(server):
    downloads.cache_folder().write_text("in the way")
    with pytest.raises(OSError, match=r"^Cannot write to the cache.*POWERGAIN_DATA"):
        downloads.fetch(SOURCE)
    assert server.requests == []


@pytest.mark.parametrize("number", [errno.EACCES, errno.EROFS, errno.ENOSPC])
def test_a_locked_or_full_cache_is_reported_as_that(server, monkeypatch, number):
    def refuse(*arguments, **options):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr("tempfile.NamedTemporaryFile", refuse)
    with pytest.raises(OSError, match=r"^Cannot write to the cache folder"):
        downloads.fetch(SOURCE)


def test_a_refused_connection_says_which_file_to_put_where(server, monkeypatch):
    with socket.socket() as closed:  # Bound, so it is ours, but not listening.
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setattr(
            downloads, "HOST", f"http://127.0.0.1:{closed.getsockname()[1]}"
        )
        with pytest.raises(OSError, match="POWERGAIN_DATA") as caught:
            downloads.fetch(SOURCE)
    assert SOURCE.url in str(caught.value)
    assert str(downloads.cache_folder() / "x.csv") in str(caught.value)


def test_the_named_folder_comes_first_and_is_checked(server, tmp_path, monkeypatch):
    monkeypatch.setenv("POWERGAIN_DATA", str(tmp_path))
    (tmp_path / "x.csv").write_bytes(CONTENT)
    assert downloads.fetch(SOURCE) == tmp_path / "x.csv"
    (tmp_path / "x.csv").write_bytes(b"junk")
    with pytest.raises(OSError, match="corrupt or is another version"):
        downloads.fetch(SOURCE)
    assert server.requests == []
    (tmp_path / "x.csv").unlink()
    assert downloads.fetch(SOURCE).parent == downloads.cache_folder()

"""Finding the paper's two data files: in a named folder, in the cache, or online."""

import os
from dataclasses import dataclass
from pathlib import Path

HOST = "https://raw.githubusercontent.com"


@dataclass(frozen=True)
class Source:
    """A file at a fixed commit of its publisher's repository."""

    repository: str
    commit: str
    path: str
    sha256: str

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def url(self) -> str:
        return f"{HOST}/{self.repository}/{self.commit}/{self.path}"


METHODS_MATTER = Source(
    "peterpuetz2020/replication_repo_methods_matter_comment",
    "7220ff41dcf6b9c7648171c6d864c7871669841e",
    "Data/MM_new.Rds",
    "fc3a633c5d5dd3cd176e1a639ce8bf60da5d32d533e8c1856f6b4992d431c906",
)
MANY_LABS = Source(
    "ManyLabsOpenScience/ManyLabs1",
    "7a1334c053201ccdd2054417f74aa3d62776dd03",
    "MLforR.xlsx",
    "d579cf90543034675bd84d0e7f7ac4ed39bf43e810db7e701482394a819ef680",
)
SOURCES = (METHODS_MATTER, MANY_LABS)


def cache_folder() -> Path:
    """The operating system's cache folder for this package."""
    import pooch

    return Path(pooch.os_cache("powergain"))


def find(source: Source) -> Path | None:
    """A sound copy of the file that is already on this machine, if there is one."""
    import pooch

    if folder := os.environ.get("POWERGAIN_DATA"):
        path = Path(folder).expanduser() / source.name
        if path.is_file():
            if pooch.file_hash(str(path)) != source.sha256:
                raise OSError(
                    f"{path} is corrupt or is another version: its SHA-256 hash is not "
                    f"{source.sha256}. Delete it, or replace it with {source.url}"
                )
            return path
    path = cache_folder() / source.name
    return (
        path if path.is_file() and pooch.file_hash(str(path)) == source.sha256 else None
    )


def fetch(source: Source) -> Path:
    """The path of a sound copy of the file, downloaded to the cache if need be."""
    import pooch

    if path := find(source):
        return path
    remedy = (
        f"Get {source.url} and save it as {cache_folder() / source.name}, or put it in "
        "any folder and set the environment variable POWERGAIN_DATA to that folder."
    )
    if folder := os.environ.get("POWERGAIN_DATA"):
        remedy += f" POWERGAIN_DATA is now {folder}, which does not hold {source.name}."
    try:
        pooch.retrieve(
            source.url,
            f"sha256:{source.sha256}",
            fname=source.name,
            path=cache_folder(),
            downloader=pooch.HTTPDownloader(timeout=30),
        )
    except ValueError:
        raise OSError(
            f"The download of {source.name} was corrupt (its SHA-256 hash is wrong), and "
            f"was thrown away. {remedy}"
        ) from None
    except OSError as error:
        cause = type(error).__name__
        raise OSError(f"Could not download {source.name} ({cause}). {remedy}") from None
    return cache_folder() / source.name

"""Finding the real data files: in a named folder, in the cache, or online."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

HOST = "https://raw.githubusercontent.com"
RETRIES = 3  # pooch waits 1, 2 and 3 seconds before them


@dataclass(frozen=True)
class Source:
    """A file at a fixed commit of its publisher's repository."""

    repository: str
    commit: str
    path: str
    sha256: str
    saved_as: str = ""  # for a file whose own name says nothing

    @property
    def name(self) -> str:
        return self.saved_as or self.path.rpartition("/")[2]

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
UPWORTHY_VIEWS = Source(
    "ains-arch/upworthy-hierarchy",
    "1e88dbb936d7f6e5f6015ab69fb8e149c1844762",
    "cleaned_data/n_matrix.csv",
    "caf882631ea1ca6d4fcb028bfb34e3a39354ce998f703ab69cf24dbeedb079f8",
)
UPWORTHY_CLICKS = replace(
    UPWORTHY_VIEWS,
    path="cleaned_data/y_matrix.csv",
    sha256="1aaa4fa5570bdb1c312e99e73a12a7939823573d20a70cac09552b56a73ab1e8",
)
ANTIDEPRESSANTS = Source(
    "cran/RobustBayesianCopas",
    "61efe22f8c20552f4965de1ea7338c4188a2fa3c",
    "data/antidepressants.RData",
    "d52fddeb1cfc8bb766c4fc9defc043c274fed830e7c605a833a06466b73bb84b",
)
REPLICATIONS = Source(
    "cran/ReplicationSuccess",
    "68bdfe46e373612bbb803c60d1b1029e26c11014",
    "data/RProjects.rda",
    "37389d424f06c9de24cb863032eac775024267eb3eaadbf27747821e6fc9d629",
)
ECOLOGY = Source(
    "Yefeng0920/replication_EcoEvo_git",
    "6bb237465956676a0537a41d93124440aaba909b",
    "data/sensitivity/dat_processed_Zr.csv",
    "4be3121ce17078c667cbb329d9e00831ce5a89d06ac1071f4193859996c123fc",
)
EDUCATION = Source(
    "betsyjwolf/Systematic-Differences-in-Intervention-Effect-Sizes-by-Outcome-Measure-Type",
    "1e37680afa6fe93f379868bc3abb542ca40ecbaf",
    "wp_meta_v2.csv",
    "8c650b2d6cd8e67718ddb8f64502027ca7dc926df9e4d4ceb2cc8cf7e80293d7",
)
PSYCHOTHERAPY = Source(
    "metapsy-project/data-depression-psyctr",
    "ceeabb718db4a8ed6d5c5e265262d6ed7a392b72",
    "data.csv",
    "4695dcf3fb9e8852411ac53aedf592d697743b9bc081569abbe59eefd587d98d",
    saved_as="depression-psyctr.csv",
)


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
    # Unlike Path.is_file, this does not raise if the cache may not be looked into.
    sound = os.path.isfile(path) and pooch.file_hash(str(path)) == source.sha256
    return path if sound else None


def fetch(source: Source) -> Path:
    """The path of a sound copy of the file, downloaded to the cache if need be."""
    import pooch
    from requests import RequestException

    if path := find(source):
        return path
    remedy = (
        f"Get {source.url} and save it as {cache_folder() / source.name}, or save it "
        "under that name in any folder and set the environment variable POWERGAIN_DATA "
        "to that folder."
    )
    if folder := os.environ.get("POWERGAIN_DATA"):
        remedy += f" POWERGAIN_DATA is now {folder}, which does not hold {source.name}."
    cache = pooch.create(
        cache_folder(),
        base_url="",
        registry={source.name: f"sha256:{source.sha256}"},
        urls={source.name: source.url},
        retry_if_failed=RETRIES,
    )
    try:
        return Path(cache.fetch(source.name, downloader=_download))
    except _Refused as error:
        problem = f"Could not download {source.name} ({error}). {remedy}"
    except RequestException as error:
        problem = f"Could not download {source.name} ({_cause(error)}). {remedy}"
    except ValueError:
        problem = (
            f"The download of {source.name} was corrupt (its SHA-256 hash is wrong), and "
            f"was thrown away. {remedy}"
        )
    except OSError as error:  # Every fault of the network was caught above.
        problem = (
            f"Cannot write to the cache folder {cache_folder()} "
            f"({error.strerror or 'permission denied'}). Make it writable and check that "
            f"its disk has room; or get {source.url}, save it as {source.name} in any "
            "folder and set the environment variable POWERGAIN_DATA to that folder."
        )
    raise OSError(problem)


class _Refused(Exception):
    """The server's answer is final, so pooch must not try again."""


def _download(url: str, target: str, cache: Any) -> None:
    import pooch
    from requests import HTTPError

    try:
        pooch.HTTPDownloader(timeout=30)(url, target, cache)
    except HTTPError as error:
        status = getattr(error.response, "status_code", 500)
        if status < 500 and status not in (408, 429):
            raise _Refused(_cause(error)) from None
        raise


def _cause(error: Exception) -> str:
    status = getattr(getattr(error, "response", None), "status_code", None)
    return f"HTTP status {status}" if status else type(error).__name__

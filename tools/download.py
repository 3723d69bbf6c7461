"""Download the real data files to the cache: ``make data``."""

from powergain.datasets import downloads

if __name__ == "__main__":
    try:
        for source in downloads.SOURCES:
            print(downloads.fetch(source))
    except OSError as error:
        raise SystemExit(str(error)) from None

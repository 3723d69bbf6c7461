"""Download the real data files to the cache: ``make data``."""

from powergain.datasets import downloads

SOURCES = [x for x in vars(downloads).values() if isinstance(x, downloads.Source)]

if __name__ == "__main__":
    try:
        for source in SOURCES:
            print(downloads.fetch(source))
    except OSError as error:
        raise SystemExit(str(error)) from None

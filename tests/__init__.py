"""The tests. Their folders mirror the package's, with ``book`` and ``promises`` besides."""

from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"


def codes(result):
    """The kinds of caution that a result has."""
    return {note.code for note in result.cautions}

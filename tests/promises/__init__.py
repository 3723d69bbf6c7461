"""What each release promised, as ``record.py`` wrote it down."""

import json

from tests import FIXTURES

RELEASES = {
    path.parent: json.loads(path.read_text("utf-8"))
    for path in sorted(FIXTURES.glob("releases/*/record.json"))
}


def promised(part):
    """Every release's entries of one kind."""
    entries = (record.get(part, []) for record in RELEASES.values())
    return [x for e in entries for x in (e.items() if isinstance(e, dict) else e)]

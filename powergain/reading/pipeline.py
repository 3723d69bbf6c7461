"""The stages from a table to checked rows, and the questions that answer themselves."""

from contextlib import suppress
from math import isnan

from . import checks, layout, saved, scoring
from .checks import Sheet
from .diagnostics import Diagnostic, Doubt, Keywords, Note
from .layout import sheets
from .options import Options
from .roles import label
from .statistics import Reason
from .table import Table

Outcome = tuple[Sheet, list[Diagnostic]]
# A second route confirms an answer if the mean gap between the two routes is this small,
# and is this many times as large under every other answer.
CONFIRMED, DECISIVE = 0.05, 3


def read(tables: dict[str, Table], options: Options) -> Outcome:
    """Read a table, or raise ``Doubt`` if its cells leave more than one reading."""
    try:
        return _run_stages(tables, options)
    except Doubt as doubt:
        note: Diagnostic
        if doubt.testable and (answer := _confirmed(tables, options, doubt)):
            settled = f"{doubt.finding} The other columns settled that."
            note = Note("settled", settled, f"it is {Options(**answer)}.")
        elif doubt.default:
            answer, note = doubt.answers[0], doubt.default
        else:
            raise
    sheet, diagnostics = read(tables, options.answered(answer))
    return sheet, [*diagnostics, note]


def _run_stages(tables: dict[str, Table], options: Options) -> Outcome:
    table = sheets.choose(tables, options)
    if saved.recognises(table, options):
        sheet, found = saved.read(table, options), []
    else:
        plan = layout.find(table, options)
        sheet = Sheet(table, options, plan, scoring.score(table, plan, options))
        found = checks.run(sheet)
    if not sheet.rows.used.any():
        raise Doubt(
            f"None of the {len(table):,} rows gives a score. On line {table.lines[0]} the "
            f"reason is: {list(Reason)[sheet.rows.reasons[0]].words}. Check that "
            f"{label(sheet.rows.sources[0].roles)!r} holds the results.",
            *([] if options.bounds else [{"bounds": True}]),
        )
    earlier = table.diagnostics + sheet.layout.diagnostics + sheet.rows.diagnostics
    return sheet, [*earlier, *found]


def _confirmed(tables: dict[str, Table], options: Options, doubt: Doubt) -> Keywords:
    """The one answer under which two routes to the scores agree, if there is one."""
    gaps = []
    for answer in (*doubt.answers, *doubt.unlikely):
        with suppress(ValueError):
            sheet = _run_stages(tables, options.answered(answer))[0]
            gaps.append((sheet.rows.disagreement, answer))
    if not gaps or any(isnan(gap) for gap, _ in gaps):
        return {}
    (least, best), *rest = sorted(gaps, key=lambda each: each[0])
    is_decisive = all(gap > DECISIVE * least for gap, _ in rest)
    return best if least < CONFIRMED and is_decisive else {}

"""How large an input may be. Each limit is far above any real coding sheet."""

MAX_BYTES = 500 * 10**6
MAX_UNPACKED_BYTES = 2 * 10**9
MAX_CELLS = 5 * 10**7
MAX_SPARSE_CELLS = 4 * 10**6  # for a sheet in which under 1 cell in 50 is filled
MAX_RESULT_LENGTH = 1_000  # A longer cell may be a note, but is not parsed as a result.
TOP_ROWS = 200  # The separator and the header are looked for in this many rows.


def check(size: int, limit: int, what: str) -> None:
    """Refuse an input that is past a limit."""
    if size > limit:
        raise ValueError(
            f"The input has more than {limit:,} {what}, which is the limit. Keep only "
            "the rows and columns that hold results, or split the file."
        )

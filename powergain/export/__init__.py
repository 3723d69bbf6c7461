"""Taking results out of Python: tables that are safe to open, a paragraph, a report."""

from .paragraph import methods_paragraph
from .report import write_report
from .saving import save_table
from .table import paper_table

__all__ = ["methods_paragraph", "paper_table", "save_table", "write_report"]

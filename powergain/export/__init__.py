"""Taking results out of Python: tables that are safe to open, and a methods paragraph."""

from .paragraph import methods_paragraph
from .saving import save_table

__all__ = ["methods_paragraph", "save_table"]

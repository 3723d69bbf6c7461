"""Store fresh outputs in the notebooks that need the real data: ``make refresh``."""

import nbformat

from .notebooks import NOTEBOOKS, needs_data, side_by_side

if __name__ == "__main__":
    for path, notebook, seconds in side_by_side(list(filter(needs_data, NOTEBOOKS))):
        nbformat.write(notebook, path)
        print(f"Refreshed {path.name} in {seconds:.0f} s")

"""Store fresh outputs in the notebooks that need the real data: ``make refresh``."""

import nbformat

from .notebooks import NOTEBOOKS, execute, needs_data, read

if __name__ == "__main__":
    for path in filter(needs_data, NOTEBOOKS):
        nbformat.write(execute(read(path), path.parent), path)
        print(f"Refreshed {path.name}")

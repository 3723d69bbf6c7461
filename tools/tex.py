"""Find the TeX that compiles a table in the tests. Run as a script, install it if need be."""

import shutil
import subprocess

from . import apt

PACKAGES = ("texlive-latex-base", "texlive-latex-recommended")


def pdflatex() -> str | None:
    """The system's pdflatex, if there is one and it has booktabs."""
    if not shutil.which("kpsewhich"):
        return None
    booktabs = subprocess.run(["kpsewhich", "booktabs.sty"], capture_output=True)
    return shutil.which("pdflatex") if booktabs.returncode == 0 else None


if __name__ == "__main__" and pdflatex() is None:
    if apt.available():
        apt.install("--no-install-recommends", *PACKAGES)
    else:
        print(
            "To test LaTeX tables, install pdflatex and booktabs. "
            f"On Debian or Ubuntu, they are in {' and '.join(PACKAGES)}."
        )

import re
import subprocess

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from tools.tex import pdflatex

NAMES = [
    "R&D 50% $x_1$ #2",
    r"\input{secret} ~^",
    "[a] <b> | c--d",
    "*two\n\nlines}",
    "Müller Δα ≤ 日本 😀\x00",
]
DOCUMENT = r"""\documentclass{article}
\usepackage[margin=1in]{geometry}
\usepackage{booktabs}
\begin{document}\input{table.tex}\end{document}"""


def saved(table, folder):
    pg.save_table(table, folder / "table.tex")
    return (folder / "table.tex").read_text("utf-8")


def tables():
    t = pg.Literature("bimodal", theta=0.6).draw(1500, seed=0)
    sheet = pd.DataFrame({"t": t, "study": np.arange(1500) // 5, "kind": NAMES * 300})
    index = pd.Index(NAMES, name=NAMES[0])
    return {
        "two groups": pg.paper_table(sheet.assign(kind=["A", "B"] * 750), by="kind"),
        "long names": pg.paper_table(
            sheet.assign(kind=["Randomised trials", "Observational designs"] * 750),
            by="kind",
        ),
        "five groups": pg.paper_table(sheet.assign(kind=[*"&%$#_"] * 300), by="kind"),
        "names": pg.paper_table(sheet[sheet.kind.isin(NAMES[-1:])], by="kind")[
            "By scores"
        ],
        "cells": pd.DataFrame({NAMES[1]: NAMES, 7: [1.5, np.nan, -2, 0, 1]}, index),
        "no index": pd.DataFrame({"[a]": NAMES}),
    }


@pytest.mark.slow
def test_each_table_compiles_and_the_papers_fits_the_page(tmp_path):
    program = pdflatex() or pytest.skip("needs pdflatex: run `python -m tools.tex`")
    (tmp_path / "paper.tex").write_text(DOCUMENT, "utf-8")
    for name, table in tables().items():
        saved(table, tmp_path)
        command = [program, "-interaction=nonstopmode", "-draftmode", "paper.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        log = done.stdout.decode(errors="replace")
        assert done.returncode == 0, f"{name}: {log}"
        if table.columns.nlevels > 1:
            assert re.findall(r"Overfull .*", log) == [], name


def test_text_is_escaped_in_cells_headings_and_index(tmp_path):
    index = pd.Index(["[a] <b>"], name="50%")
    text = saved(pd.DataFrame({"x_1": [r"\R&D--$"], "θ": [-0.25]}, index), tmp_path)
    body = text[text.index(r"\toprule") : text.index(r"\end{tabular}")]
    assert [" ".join(line.split()) for line in body.splitlines()] == [
        r"\toprule",
        r"& x\_1 & $\theta$ \\",
        r"50\% & & \\",
        r"\midrule",
        r"{[}a{]} $<$b$>$ & \textbackslash{}R\&D-{}-\$ & $-$0.25 \\",
        r"\bottomrule",
    ]


def test_a_wide_table_is_split_and_loses_no_column(tmp_path):
    columns = pd.MultiIndex.from_product([["First", "Second"], range(8)])
    text = saved(pd.DataFrame([np.arange(100, 116)], ["row"], columns), tmp_path)
    assert re.findall(r"\\begin\{tabular\}\{l(c+)\}", text) == ["c" * 6, "cc"] * 2
    assert re.findall(r"\b1\d\d\b", text) == [str(x) for x in range(100, 116)]


def test_a_part_of_a_split_table_has_no_empty_rows(tmp_path):
    columns = pd.MultiIndex.from_product([["First", "Second"], range(4)])
    cells = [["1"] * 8, ["2"] * 4 + [""] * 4]
    text = saved(pd.DataFrame(cells, ["both", "one"], columns), tmp_path)
    assert re.findall(r"(?m)^(both|one) ", text) == ["both", "one", "both"]

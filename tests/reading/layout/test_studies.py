"""A column that joins papers is never chosen, and a disagreement is reported."""

import pandas as pd
import pytest

from tests.reading.helpers import MISREAD, codes, misread, offered, read

EXPERIMENTS = pd.read_csv(MISREAD / "experiment-number.csv")
DRAGGED = pd.read_csv(MISREAD / "dragged-citation.csv")
SITES = [f"site {letter}{i}" for letter in "abcdefgh" for i in range(5)]


def with_many_sites(*labels):
    """Three papers that share some labels, and one that has forty of its own."""
    titles = [
        f"{name} on memory" for name in ("Alder", "Birch", "Cedar") for _ in labels
    ]
    return pd.DataFrame(
        {
            "Paper title": titles + ["Elm on effort"] * len(SITES),
            "Study": [*labels * 3, *SITES],
            "z": [i / 11 for i in range(len(titles) + len(SITES))],
        }
    )


@pytest.mark.parametrize(
    "sheet",
    [
        EXPERIMENTS,
        EXPERIMENTS.sample(frac=1, random_state=0),
        EXPERIMENTS.set_axis(["First author", "study", "Results"], axis=1),
        EXPERIMENTS.set_axis(["DOI", "Study ID", "Results"], axis=1),
        EXPERIMENTS.set_axis(["Source", "Study", "Results"], axis=1)[:-1].iloc[::-1],
        with_many_sites("1", "2").rename(columns={"Paper title": "Source"}),
        with_many_sites("1", "2"),
        with_many_sites("1"),
        with_many_sites("Exp. 2", "Exp. 3"),
        with_many_sites("pilot", "main"),
        with_many_sites("1, attitudes", "2"),
    ],
)
def test_only_the_papers_are_offered_however_many_labels_one_of_them_has(sheet):
    papers = sheet.iloc[:, 0].tolist()
    assert [each.study.tolist() for each in offered(sheet)] == [papers]


def test_a_paper_is_known_by_its_citations_under_any_heading():
    sheet = with_many_sites("1", "2").replace(" on .*", " (2011)", regex=True)
    (scores,) = offered(sheet.rename(columns={"Paper title": "Quelle"}))
    assert scores.study.nunique() == 4


@pytest.mark.parametrize("paper", ["title", "Paper title"])
def test_an_author_of_two_papers_does_not_join_them(paper):
    titles = ["On sums", "On sums", "On halves", "On thirds"]
    sheet = pd.DataFrame({"author": ["Lee"] * 3 + ["Ito"], paper: titles, "t": 2.1})
    scores = read(sheet.to_csv(index=False))
    assert (scores.study.tolist(), codes(scores)) == (titles, ["study_unclear"])


def test_surnames_that_recur_in_a_few_reviews_are_no_numbering():
    rows = [
        f"{i // 4},Name{chr(65 + i % 26)}{chr(65 + i // 26)},2.1" for i in range(48)
    ]
    again = [f"{i + 1},Name{chr(65 + 4 * i)}A,1.1" for i in range(4)]
    assert read("\n".join(["paper.id,study,t", *rows, *again])).study.nunique() == 48


def test_a_source_that_says_text_or_table_names_no_papers():
    study, source = [i // 3 + 1 for i in range(36)], ["text", "table", "figure"] * 12
    sheet = pd.DataFrame({"study": study, "source": source, "t": 2.1})
    assert read(sheet.to_csv(index=False)).study.nunique() == 12


def test_a_doi_that_was_dragged_down_does_not_split_its_paper():
    scores = misread("dragged-citation")
    assert (scores.study.nunique(), codes(scores)) == (3, ["study_unclear"])
    assert (
        "'Abbreviated Citation' has 3, 'full_citation' has 5"
        in scores.reading.cautions[0]
    )


@pytest.mark.parametrize(
    ("sheet", "count"),
    [
        (DRAGGED.set_axis(["id", "x", "doi", "b", "se"], axis=1), 3),
        (DRAGGED.rename(columns={"record_id": "study"}), 3),
        (DRAGGED.assign(study=[1, 1, 1, 2, 2, 3, 3]), 3),
        (DRAGGED.drop(columns="full_citation").assign(study=range(1, 8)), 7),
    ],
)
def test_columns_that_disagree_give_a_caution_and_no_question(sheet, count):
    scores = read(sheet.to_csv(index=False))
    assert (scores.study.nunique(), codes(scores)) == (count, ["study_unclear"])
    (chosen,) = scores.reading.columns["study"]
    assert codes(read(sheet.to_csv(index=False), study=chosen)) == []


def test_columns_that_agree_give_only_a_note():
    scores = read(
        "study,author,doi,t\n1,Lee,10.1000/a,2.1\n1,Lee,,.4\n2,Ito,10.1000/b,1.2"
    )
    assert codes(scores) == []
    assert [note.code for note in scores.reading.notes] == ["other_study_column"]

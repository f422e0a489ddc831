import base64

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from book.builder import pages

MISSING = "DataUnavailableError: enzyme.RData could not be downloaded"


def drawing(*images):
    data = [{"image/png": base64.b64encode(image).decode()} for image in images]
    return new_code_cell("draw()", outputs=[new_output("display_data", d) for d in data])


@pytest.fixture
def page_of(tmp_path):
    def page_of(*cells):
        notebook = new_notebook(cells=[new_markdown_cell("# Title"), *cells])
        nbformat.write(notebook, tmp_path / "page.ipynb")
        pages.write("page", tmp_path, tmp_path / "source")
        return nbformat.read(tmp_path / "source" / "page.ipynb", 4).cells

    return page_of


def test_each_figure_gets_its_own_caption_and_alternative_text(page_of, tmp_path):
    below = (
        "Figure: The\nfirst.\n<!-- alt: One: a bar. -->\n\nFigure: Next.\n<!-- alt: Two. -->\n\nOn."
    )
    _, code, prose = page_of(drawing(b"1", b"2"), new_markdown_cell(below))
    first, second = (output.data["text/markdown"] for output in code.outputs)
    assert first == '```{figure} /figures/page-1.png\n:alt: "One: a bar."\n\nThe first.\n```'
    assert "Next." in second
    assert (tmp_path / "source" / "figures" / "page-2.png").read_bytes() == b"2"
    assert prose.source == "On."


@pytest.mark.parametrize(
    ("images", "below"),
    [
        ([b"1"], None),
        ([b"1"], "Figure: A caption alone."),
        ([b"1"], "Figure: An empty text.\n<!-- alt: -->"),
        ([b"1", b"2"], "Figure: One.\n<!-- alt: One. -->"),
        ([], "Figure: Of nothing.\n<!-- alt: Nothing. -->"),
    ],
)
def test_figures_and_descriptions_must_pair_up(page_of, images, below):
    with pytest.raises(ValueError, match=f"draws {len(images)} figure"):
        page_of(drawing(*images), *([new_markdown_cell(below)] if below else []))


def test_the_answer_goes_to_the_top_without_its_code(page_of):
    answer = new_code_cell("answer", metadata={"tags": ["answer"]})
    cells = page_of(new_code_cell("first"), new_code_cell("second"), answer)
    assert [cell.source for cell in cells] == ["# Title", "answer", "first", "second"]
    assert "remove-input" in cells[1].metadata.tags


def test_only_long_tables_are_folded_and_only_once():
    short, long = (pd.DataFrame({"x": range(rows)}).to_html() for rows in (15, 16))
    assert pages.fold_long_tables(short) == short
    folded = pages.fold_long_tables(short + long)
    assert folded.startswith(f"{short}<details><summary>Show the table (16 rows)")
    assert pages.fold_long_tables(folded) == folded


def test_a_page_without_its_data_shows_the_record_as_recorded(tmp_path):
    pages.write_without_data("enzyme", MISSING, tmp_path)
    page = (tmp_path / "enzyme.ipynb").read_text()
    assert all(text in page for text in ("`enzyme.RData`", "recorded results", "MaxEnt mode 2"))

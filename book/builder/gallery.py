"""The gallery's index: a card for each task, with its question and a thumbnail."""

from pathlib import Path

import nbformat
from PIL import Image, ImageOps

from book.builder.contents import BOOK, page_names

_INDEX = "gallery/index"
_THUMBNAIL = (600, 300)


def _card(name: str, source: Path) -> str:
    """The title and the question are the first two paragraphs of the notebook."""
    opening = nbformat.read(BOOK / f"{name}.ipynb", 4).cells[0].source
    title, question, *_ = opening.split("\n\n")
    lines = [f":::{{grid-item-card}} {title.lstrip('# ')}", f":link: /{name}", ":link-type: doc"]
    stem = name.replace("/", "-")
    first_figure = source / "figures" / f"{stem}-1.png"
    if first_figure.exists():
        with Image.open(first_figure) as image:
            thumbnail = ImageOps.pad(image.convert("RGB"), _THUMBNAIL, color="white")
        thumbnail.save(source / "figures" / f"{stem}-thumbnail.png")
        lines += [
            f":img-top: /figures/{stem}-thumbnail.png",
            f':img-alt: "The first figure of the task: {title.lstrip("# ")}"',
        ]
    return "\n".join([*lines, "", question.strip("*"), ":::"])


def write_index(source: Path) -> None:
    tasks = [name for name in page_names() if name.startswith("gallery/") and name != _INDEX]
    cards = "\n\n".join(_card(name, source) for name in tasks)
    grid = f"::::{{grid}} 1 2 2 2\n:gutter: 3\n:class-container: gallery\n\n{cards}\n::::"
    opening = (BOOK / f"{_INDEX}.md").read_text(encoding="utf-8")
    (source / f"{_INDEX}.md").write_text(f"{opening}\n{grid}\n", encoding="utf-8")

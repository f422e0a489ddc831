"""A Sphinx extension that drops sphinx-thebe's scripts, which throw errors and call a CDN."""

from typing import Any


def _drop_thebe(app: Any, page: str, template: str, context: dict, doctree: Any) -> None:
    def is_thebe(script: Any) -> bool:
        return "thebe" in f"{script.filename} {script.attributes.get('body')}".lower()

    context["script_files"][:] = [s for s in context["script_files"] if not is_thebe(s)]


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"parallel_read_safe": True}

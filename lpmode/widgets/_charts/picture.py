"""The widget that shows an explorer's page."""

from importlib.resources import files

import anywidget
import traitlets

SCRIPT, STYLE = (
    files(__package__).joinpath(f"charts.{end}").read_text("utf-8") for end in ("js", "css")
)

_RENDER = """
export default {
  render({ model, el }) {
    const picture = lpmodePicture(el);
    const show = () => picture.show(model.get("value"));
    const wait = () => el.classList.toggle("lpmode-busy", model.get("busy"));
    model.on("change:value", show);
    model.on("change:busy", wait);
    show();
    return picture.close;
  },
};
"""


class Picture(anywidget.AnyWidget):
    """HTML that may hold charts. While `busy`, it says so after a moment."""

    _esm, _css = SCRIPT + _RENDER, STYLE
    value = traitlets.Unicode().tag(sync=True)
    busy = traitlets.Bool().tag(sync=True)

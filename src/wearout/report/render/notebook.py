"""An executed notebook as HTML that runs no script and fetches nothing."""

import base64
import re
from collections.abc import Mapping
from html import escape
from typing import Any

import nh3
from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from wearout.report.render import mathml
from wearout.report.render.html import math

Json = Mapping[str, Any]

IMAGES = ("image/svg+xml", "image/png", "image/jpeg", "image/gif")
TAGS = (nh3.ALLOWED_TAGS | mathml.TAGS | {"tfoot"}) - {"area", "map", "header", "nav"}
# None of these can name a URL or move an element.
STYLES = {
    "background-color",
    "color",
    "font-size",
    "font-style",
    "font-weight",
    "text-align",
    "white-space",
}


def to_html(notebook: Json) -> str:
    return "\n".join(filter(None, map(_cell, notebook["cells"])))


def _cell(cell: Json) -> str:
    source = "".join(cell["source"])
    if cell["cell_type"] == "markdown":
        return f'<div class="prose">{_markdown(source, cell.get("attachments", {}))}</div>'
    if cell["cell_type"] != "code":
        return f"<pre>{escape(source)}</pre>"
    code = highlight(source, PythonLexer(), HtmlFormatter(nowrap=True))
    outputs = filter(None, map(_output, cell["outputs"]))
    shown = "".join(f'<div class="output">{output}</div>' for output in outputs)
    return f'<pre class="code">{code}</pre>{shown}' if source.strip() else shown


def _output(output: Json) -> str:
    if output["output_type"] == "stream":
        return _terminal("".join(output["text"]))
    if output["output_type"] == "error":
        return _terminal("\n".join(output["traceback"]))
    data = output["data"]
    if image := _image(data):
        return f'<img src="{image}" alt="A figure drawn by the code above">'
    # Nothing is left of an output that is all script, and then its plain text is shown.
    html = _clean("".join(data.get("text/html", "")))
    if re.sub(r"</?div>|\s", "", html):
        return html
    for kind in ("text/markdown", "text/latex"):
        if kind in data:
            return _markdown("".join(data[kind]), {})
    return _terminal("".join(data.get("text/plain", "")))


def _terminal(text: str) -> str:
    uncoloured = re.sub(r"\x1b\[[0-9;]*[A-Za-z]", "", text)
    return uncoloured and f"<pre>{escape(uncoloured)}</pre>"


def _image(data: Json) -> str | None:
    """As a data URL: in an <img>, even an SVG can neither run nor fetch anything."""
    for kind in IMAGES:
        if kind in data:
            content = "".join(data[kind])
            raw = content.encode() if kind == "image/svg+xml" else base64.b64decode(content)
            return f"data:{kind};base64,{base64.b64encode(raw).decode()}"
    return None


def _markdown(source: str, attachments: Json) -> str:
    html: str = _PARSER.render(source)
    for name, data in attachments.items():
        html = html.replace(f'"{_PARSER.normalizeLink(f"attachment:{name}")}"', f'"{_image(data)}"')
    # In prose, a tag that we would drop is more likely meant as text.
    return _clean(
        re.sub(r"<(?=/?([A-Za-z][\w-]*))", lambda m: "<" if m[1].lower() in TAGS else "&lt;", html)
    )


def _clean(html: str) -> str:
    return _CLEANER.clean(html)


def _attribute(tag: str, name: str, value: str) -> str | None:
    if name == "src":
        return value if value.startswith("data:image/") else None
    if name == "href":
        # A relative link points into the paper's folder, which is not part of the site.
        return value if re.match("https?://|mailto:", value) else None
    return value


def _formula(_renderer: Any, tokens: Any, index: int, _options: Any, _env: Any) -> str:
    token = tokens[index]
    if token.type == "math_inline":
        return math(token.content, block=False)
    return f'<span class="formula">{math(token.content, block=True)}</span>'


_CLEANER = nh3.Cleaner(
    tags=TAGS,
    attributes={
        **nh3.ALLOWED_ATTRIBUTES,
        **dict.fromkeys(mathml.TAGS, mathml.ATTRIBUTES),
        "*": {"style", "title"},
    },
    attribute_filter=_attribute,
    allowed_classes={"span": {"formula"}, "code": {"unset"}},
    url_schemes={"http", "https", "mailto", "data"},
    filter_style_properties=STYLES,
)
_PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"]).use(amsmath_plugin)
_PARSER.use(dollarmath_plugin, allow_labels=False, allow_digits=False, double_inline=True)
for _rule in ("math_inline", "math_inline_double", "math_block", "amsmath"):
    _PARSER.add_render_rule(_rule, _formula)

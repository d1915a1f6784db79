"""Sphinx's settings. The site loads nothing from the network, and reads from a plain folder."""

import re
from importlib import metadata, resources
from typing import Any

project = html_title = "nfdmlab"
release = metadata.version(project)
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]

nb_execution_mode = "off"
myst_enable_extensions = ["amsmath", "colon_fence", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

default_role = "code"
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_show_copyright = html_copy_source = False
# This one file of MathJax holds its fonts and every extension.
mathjax_path = "tex-svg-full.js"
html_static_path = [
    "site.css",
    str(resources.files("sphinx-mathjax-offline") / "static" / "mathjax" / mathjax_path),
]
html_css_files = ["site.css"]


def _escape_bars(
    _app: Any, _what: str, _name: str, _value: Any, _options: Any, lines: list[str]
) -> None:
    """Docstrings write |q| for a magnitude, which reStructuredText takes for a substitution."""
    lines[:] = [re.sub(r"(`+[^`]*`+)|\|", lambda match: match[1] or r"\|", line) for line in lines]


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", _escape_bars)

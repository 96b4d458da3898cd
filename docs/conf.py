"""Sphinx's settings for `make site`. The site needs no network, and no server."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers import TextLexer

project = html_title = "termcore"
extensions = ["myst_parser"]
html_theme = "furo"
html_show_copyright = html_show_sourcelink = html_copy_source = html_use_index = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_math_renderer = "mathml"
smartquotes = False  # they would turn an option's -- into a dash
highlight_language = "text"

myst_heading_anchors = 3
myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_digits = myst_dmath_allow_space = False  # so that $5 and $ million are money

# In a formula, a name such as pdom is one word, and not a product of four letters.
NAME = re.compile(r"(?<![\w\\,])(?<![_m]\{)[A-Za-z]{3,}(?:\\_[a-z]+)?")


def add_menu(app, page, source):
    """The menu has a part for each heading of index.md, with the pages that are linked below it."""
    if page == "index":
        for heading, text in re.findall(r"^## (.*)((?:\n(?!## ).*)*)", source[0], re.MULTILINE):
            pages = "\n".join(dict.fromkeys(re.findall(r"\]\(([\w/-]+)\.md\)", text)))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n{pages}\n```\n"


def write_formula(writer, node):
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    formula = NAME.sub(r"\\text{\g<0>}", node.astext())
    writer.body.append(convert(formula, display=display).replace("\\_", "_"))
    raise nodes.SkipNode


def setup(app):
    app.connect("source-read", add_menu)
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    for language in ("csv", "tsv"):
        app.add_lexer(language, TextLexer)

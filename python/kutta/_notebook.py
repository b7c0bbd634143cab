"""A result in a notebook. Real tables line up in any font, as padded text does not."""

import re
from html import escape

from ._picture import Picture

# Notebooks set cells flush right, and their rules are more specific than any class of ours.
CELL = 'style="text-align: left; white-space: normal; max-width: none"'
SUMMARY = 'style="display: list-item; cursor: pointer"'
TABLE = 'style="margin: 0.3em 0 0.9em; table-layout: auto; width: auto"'


def blocks(markdown: str) -> list[str]:
    """As HTML. The compiled part's Markdown has only paragraphs and tables."""
    return [_block(block) for block in markdown.split("\n\n") if block.strip()]


def figure(picture: Picture) -> str:
    """It scrolls in a narrow cell."""
    return f'<div style="overflow: auto">{picture.svg}</div>'


def folded(title: str, *parts: str) -> str:
    """Hidden until the title is clicked."""
    return f"<details><summary {SUMMARY}>{title}</summary>{''.join(parts)}</details>"


def cell(*parts: str) -> str:
    """The classes keep MathJax from reading a user's text as TeX."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _block(block: str) -> str:
    lines = block.strip().splitlines()
    if not lines[0].startswith("| "):
        return "<p>{}</p>".format("<br/>".join(_text(line) for line in lines))
    header, _, *rows = lines
    body = "".join(_row(row, "td") for row in rows)
    return f"<table {TABLE}><thead>{_row(header, 'th')}</thead><tbody>{body}</tbody></table>"


def _row(line: str, tag: str) -> str:
    cells = re.findall(r" ((?:\\.|[^\\|])*) \|", line[1:])
    return f"<tr>{''.join(f'<{tag} {CELL}>{_text(x)}</{tag}>' for x in cells)}</tr>"


def _text(markdown: str) -> str:
    return escape(re.sub(r"\\(.|$)", r"\1", markdown))

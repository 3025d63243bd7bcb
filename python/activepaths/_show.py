"""A result as text, and as HTML for notebooks."""

from __future__ import annotations

import math
from base64 import b64encode
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

# Every other estimate of a summary is shown, so a new question needs nothing here.
DETAILS = {"reverse_rate", "censored", "path_types", "density", "second_opinion"}


def format_estimate(value: float, error: float | None) -> str:
    """A value to the second digit of its error."""
    if not error:
        return f"{value:.4g}"
    power = math.floor(math.log10(max(abs(value), error)))
    last = math.floor(math.log10(error)) - 1
    if -3 < power < 5 and last <= 0:
        return f"{value:.{-last}f} ± {error:.{-last}f}"
    digits = power - last
    return f"({value / 10**power:.{digits}f} ± {error / 10**power:.{digits}f})e{power}"


def _estimates(item: object, key: str) -> Iterator[tuple[str, str]]:
    """The estimates within a part of the summary, each with the keys that lead to it."""
    if not isinstance(item, dict):
        return
    if isinstance(item.get("value"), (int, float)):
        yield key, format_estimate(item["value"], item.get("error"))
        return
    for name, part in item.items():
        if name != "quantiles":
            yield from _estimates(part, f"{key}.{name}")


def _rows(summary: dict[str, Any]) -> list[tuple[str, str]]:
    return [row for key, item in summary.items() if key not in DETAILS for row in _estimates(item, key)]


def _heading(summary: dict[str, Any]) -> str:
    state = "partial" if summary["partial"] else "converged" if summary["converged"] else "not converged"
    return f"Method {summary['method']}: {state}"


def as_text(summary: dict[str, Any], folder: Path) -> str:
    rows = [*_rows(summary), ("folder", str(folder))]
    width = max(len(key) for key, _ in rows)
    lines = [f"  {key:{width}}   {text}" for key, text in rows]
    return "\n".join([_heading(summary), *lines, *(f"warning: {text}" for text in summary["warnings"])])


def as_html(summary: dict[str, Any], folder: Path, groups: tuple[str, ...], figures: dict[str, bytes]) -> str:
    left = 'style="text-align: left"'
    rows = "".join(
        f"<tr><td {left}>{escape(key)}</td><td {left}>{text}</td></tr>" for key, text in _rows(summary)
    )
    warnings = "".join(
        f'<p style="border-left: 4px solid #d99100; padding-left: 0.6em">{escape(text)}</p>'
        for text in summary["warnings"]
    )
    # As images, figures keep their ids apart and can run no script.
    images = "".join(
        f'<img alt="{name}" style="max-width: 100%; background: white" '
        f'src="data:image/svg+xml;base64,{b64encode(svg).decode()}">'
        for name, svg in figures.items()
    )
    return (
        f"<div><p><b>{escape(_heading(summary))}</b></p>{warnings}"
        f'<table style="margin-left: 0">{rows}</table><div>{images}</div>'
        f'<p style="opacity: 0.7">Groups: {escape(", ".join(groups) or "none")}<br>'
        f"Folder: {escape(str(folder))}</p></div>"
    )

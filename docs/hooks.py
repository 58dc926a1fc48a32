"""MkDocs hooks that keep the site in step with the checkout, so that nothing is listed twice."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
# Files in the root of the checkout, and their pages.
ROOT_PAGES = {
    "README.md": "index.md",
    "CONTRIBUTING.md": "contributing.md",
    "LICENSE": "licence.md",
}


def on_config(config: MkDocsConfig) -> None:
    """Make the menu from the README's table of pages, in which a bold row starts a group.

    A page that the table lacks gets a warning, which fails a strict build.
    """
    _, *parts = re.split(r"^\| \*\*(.+?)\*\* \|", _as_page("README.md"), flags=re.M)
    config.nav = [{"Home": "index.md"}]
    for group, rows in zip(parts[::2], parts[1::2], strict=True):
        pages = re.findall(r"^\| \[(.+?)\]\((\S+\.md)\) \|", rows, re.M)
        config.nav.append({group: [{title: page} for title, page in pages]})
    config.nav.append({"Licence": "licence.md"})


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Add the root's files as pages."""
    for name, page in ROOT_PAGES.items():
        files.append(File.generated(config, page, content=_as_page(name)))


def _as_page(name: str) -> str:
    """Return a root file's text, with its links as seen from docs/."""
    text = (ROOT / name).read_text("utf-8").replace("](docs/", "](")
    for other, page in ROOT_PAGES.items():
        text = text.replace(f"]({other}", f"]({page}")
    return text

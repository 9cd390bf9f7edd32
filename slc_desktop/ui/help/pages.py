"""The manual's pages: the Markdown files of docs/, their links, and a search through them."""

import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

#: The order of reading. A page that is not named here goes at the place of the star.
_ORDER = (
    "tutorial", "glossary", "window", "designing", "3d", "importing", "tables", "exporting",
    "*", "model", "file-format", "command-line", "performance", "architecture", "installing",
)  # fmt: skip


@dataclass(frozen=True)
class ManualPage:
    path: Path
    title: str
    markdown: str

    def mentions(self, text: str) -> int:
        # A phrase may be broken over two lines of the source.
        return " ".join(self.markdown.casefold().split()).count(text.casefold())


def read_pages(folder: Path) -> list[ManualPage]:
    def place(path: Path) -> tuple[int, str]:
        return _ORDER.index(path.stem if path.stem in _ORDER else "*"), path.stem

    return [read_page(path) for path in sorted(folder.resolve().glob("*.md"), key=place)]


def read_page(path: Path) -> ManualPage:
    """Any other file that a page links to, such as the JSON Schema, is shown as code."""
    text = path.read_text(encoding="utf-8", errors="replace")
    if path.suffix != ".md":
        return ManualPage(path, path.name, f"# `{path.name}`\n\n````\n{text}\n````\n")
    title = re.search(r"^# +(.+)$", text, re.MULTILINE)
    return ManualPage(path, title[1].replace("`", "") if title else path.stem, text)


def anchor(heading: str) -> str:
    """The name that GitHub gives a heading, so that one link serves there and here."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def local_file(link: str, page: Path, folder: Path) -> Path | None:
    """The file of the manual that a link on `page` leads to. All else gives None."""
    parts = urlsplit(link)
    place = unquote(parts.path)
    # Decided on the text alone: on Windows even a look at \\server\share is a network call.
    if parts.scheme or parts.netloc or place.startswith("/") or "\\" in place or ":" in place:
        return None
    target = (page.parent / place).resolve() if place else page
    return target if target.is_relative_to(folder.resolve()) and target.is_file() else None

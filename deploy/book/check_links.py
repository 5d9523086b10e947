"""Checks that every link within the built book reaches a file, and a heading if it names one.

Usage: check_links.py DIRECTORY. It follows no link to the web, and refuses a script or a style from there.
"""

import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

# mdBook makes these itself, for a web server and for printing.
GENERATED = {"404.html", "print.html"}


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors: set[str] = set()
        self.links: list[str] = []
        self.resources: list[str] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if name == "id" and value:
                self.anchors.add(value)
            elif name in ("href", "src") and value:
                (self.links if tag == "a" else self.resources).append(value)


def faults_of(path: Path, pages: dict[Path, Page]) -> list[str]:
    page = pages[path]
    faults = [f"it loads {address} from the web" for address in page.resources if urlsplit(address).netloc]
    for address in page.links + page.resources:
        parts = urlsplit(address)
        if parts.scheme or parts.netloc:
            continue
        target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
        if not target.is_file():
            faults.append(f"{address} leads to no file")
        elif parts.fragment and target in pages and unquote(parts.fragment) not in pages[target].anchors:
            faults.append(f"{address} leads to no heading")
    return faults


def main() -> int:
    book = Path(sys.argv[1]).resolve()
    pages = {path: Page(path) for path in sorted(book.rglob("*.html")) if path.name not in GENERATED}
    faults = [f"{path.relative_to(book)}: {fault}" for path in pages for fault in faults_of(path, pages)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults or not pages else 0


if __name__ == "__main__":
    sys.exit(main())

"""Turn README.md and docs/*.md into the offline manual that the help buttons open."""

from __future__ import annotations

import html
import re
import shutil
import sys
from collections import Counter
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

ROOT = Path(__file__).absolute().parents[1]
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; }}
body {{ font: 16px/1.55 system-ui, sans-serif; max-width: 54em; margin: 0 auto; padding: 1em; }}
nav {{ display: flex; flex-wrap: wrap; gap: .2em 1.2em; font-size: .9em; }}
nav, h2 {{ border-bottom: 1px solid #8885; padding-bottom: .4em; }}
nav [aria-current] {{ color: inherit; font-weight: bold; text-decoration: none; }}
img {{ max-width: 100%; }}
pre {{ background: #8882; border-radius: 4px; padding: .8em; overflow-x: auto; }}
code {{ font-size: .9em; }}
table {{ border-collapse: collapse; display: block; overflow-x: auto; }}
th, td {{ border: 1px solid #8885; padding: .3em .7em; text-align: left; vertical-align: top; }}
</style>
</head>
<body>
<nav>{menu}</nav>
<main>
{body}</main>
</body>
</html>
"""


def write_manual(root: Path, folder: Path) -> None:
    """Replace the folder with one page for each source, and the pictures that they show."""
    root = root.resolve()
    pages = {root / "README.md": "index.html"}
    pages.update({path: f"{path.stem}.html" for path in sorted(root.glob("docs/*.md"))})
    markdown = MarkdownIt("commonmark").enable("table")
    parsed = {source: markdown.parse(source.read_text(encoding="utf-8")) for source in pages}
    titles = {source: _title(tokens) or source.stem for source, tokens in parsed.items()}
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for source, tokens in parsed.items():
        _name_headings(tokens)
        for token in tokens:
            _relink(token.children or [], source, pages, folder)
        menu = "\n".join(
            f'<a href="{pages[page]}"{" aria-current=page" * (page == source)}>{titles[page]}</a>'
            for page in _reading_order(pages, root)
        )
        body = markdown.renderer.render(tokens, markdown.options, {})
        page = _PAGE.format(title=titles[source], menu=menu, body=body)
        (folder / pages[source]).write_text(page, encoding="utf-8")


def _reading_order(pages: dict[Path, str], root: Path) -> list[Path]:
    """The README, then the pages as its closing table lists them."""
    readme = (root / "README.md").read_text(encoding="utf-8")
    return sorted(pages, key=lambda page: readme.rfind(f"docs/{page.name}"))


def _headings(tokens: list[Token]) -> list[tuple[Token, str]]:
    return [
        (token, "".join(child.content for child in inline.children or []))
        for token, inline in zip(tokens, tokens[1:])
        if token.type == "heading_open"
    ]


def _title(tokens: list[Token]) -> str:
    return next((html.escape(text) for _, text in _headings(tokens)), "")


def _name_headings(tokens: list[Token]) -> None:
    """The ids that GitHub gives, so that one link serves in both places."""
    seen: Counter[str] = Counter()
    for token, text in _headings(tokens):
        name = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
        token.attrSet("id", f"{name}-{seen[name]}" if seen[name] else name)
        seen[name] += 1


def _relink(tokens: list[Token], source: Path, pages: dict[Path, str], folder: Path) -> None:
    for token in tokens:
        attribute = "src" if token.type == "image" else "href"
        url = urlsplit(str(token.attrs.get(attribute, "")))
        if url.scheme or not url.path:
            continue
        target = (source.parent / unquote(url.path)).resolve()
        if target in pages:
            token.attrSet(attribute, url._replace(path=pages[target]).geturl())
        elif target.is_file() and (token.type == "image" or target.suffix == ".png"):
            name = "-".join(target.relative_to(next(iter(pages)).parent).parts)
            shutil.copyfile(target, folder / name)
            token.attrSet(attribute, quote(name))
        else:  # the source code, say, which the manual does not carry: only the words stay
            del token.attrs[attribute]
            if not target.exists():
                print(f"{source.name} points to {url.path}, which is missing", file=sys.stderr)


if __name__ == "__main__":
    write_manual(ROOT, ROOT / "resources" / "help")

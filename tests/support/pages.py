"""The project's Markdown pages, parsed: their code blocks, inline code, links and anchors."""

import re
from dataclasses import dataclass
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]


@dataclass
class Block:
    where: str
    language: str
    code: str
    output: str | None = None
    """The `text` block that follows, if any."""

    @property
    def commands(self):
        """The lines of a shell block, with continued lines joined."""
        return self.code.replace("\\\n", "").splitlines() if self.language == "sh" else []


class Page:
    def __init__(self, path):
        self.path = path
        self.blocks, self.spans, self.links, self.anchors = [], [], [], set()
        tokens = MarkdownIt().enable("table").parse(path.read_text())
        for position, token in enumerate(tokens):
            if token.type in ("fence", "code_block"):
                self._add_block(token)
            elif token.type == "heading_open":
                self._add_anchor(tokens[position + 1].content)
            for child in token.children or []:
                if child.type == "code_inline":
                    self.spans.append(child.content)
                elif child.type in ("link_open", "image"):
                    self.links.append(child.attrGet("href") or child.attrGet("src"))

    def __str__(self):
        return self.path.name if self.path.parent == ROOT else "/".join(self.path.parts[-2:])

    @property
    def mentions(self):
        """The inline code, and the commands of the shell blocks."""
        return self.spans + [command for block in self.blocks for command in block.commands]

    def _add_block(self, token):
        if token.info == "text" and self.blocks and self.blocks[-1].output is None:
            self.blocks[-1].output = token.content
        else:
            self.blocks.append(Block(f"{self}:{token.map[0] + 1}", token.info, token.content))

    def _add_anchor(self, heading):
        """As GitHub names it."""
        anchor = name = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        repeats = 0
        while anchor in self.anchors:
            repeats += 1
            anchor = f"{name}-{repeats}"
        self.anchors.add(anchor)


PAGES = [
    Page(path)
    for path in [
        ROOT / "README.md",
        ROOT / "examples/README.md",
        *sorted(ROOT.glob("docs/**/*.md")),
    ]
]

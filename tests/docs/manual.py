"""The README and the pages under docs/, taken apart."""

import re
import textwrap
from dataclasses import dataclass

from tests.support.synthetic import ROOT

_FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
_BEFORE_A_COMMAND = re.compile(r"^(?:(?:\w+=\S*|while|do|export|docker compose exec \w+)(?: +|$))*")


@dataclass(frozen=True)
class Page:
    name: str

    @property
    def path(self):
        return ROOT / self.name

    @property
    def fences(self):
        """Each code block's language and text."""
        return [(language, textwrap.dedent(text)) for language, text in _FENCE.findall(self.path.read_text())]

    def blocks(self, language):
        return [text for found, text in self.fences if found == language]

    @property
    def prose(self):
        return _FENCE.sub("", self.path.read_text())

    @property
    def spans(self):
        """The code within its sentences and tables."""
        return [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", self.prose)]


PAGES = [Page(str(path.relative_to(ROOT))) for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]]


def commands(script):
    """The words of each simple command. This knows only as much of the shell as the manual uses."""
    script = re.sub(r"(^|\s)#.*", "", script.replace("\\\n", " "))
    pieces = re.split(r"\$\(|[)\n;]|&&| \| ", script)
    return [words for piece in pieces if (words := _BEFORE_A_COMMAND.sub("", piece.strip()).split())]

"""Reads XML, forgiving the faults that Google Earth does, but not a file that is cut off."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from xml.parsers import expat

from blockplan._errors import InputError
from blockplan._read.log import Log
from blockplan._read.source import Source
from blockplan._read.text import decode

_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# An ampersand with any name after it. CDATA and comments are matched so as to be left alone.
_AMPERSAND = re.compile(r"<!\[CDATA\[.*?\]\]>|<!--.*?-->|&(#?\w+;)?", re.DOTALL)


@dataclass(slots=True)
class Element:
    tag: str  # without its prefix
    attributes: dict[str, str]
    line: int
    children: list[Element] = field(default_factory=list)
    text: str = ""

    def all(self, *tags: str) -> list[Element]:
        return [child for child in self.children if child.tag in tags]

    def below(self, *tags: str) -> Iterator[Element]:
        """The descendants with one of these tags, without looking inside those."""
        for child in self.children:
            yield from [child] if child.tag in tags else child.below(*tags)

    def text_of(self, tag: str) -> str:
        return next((child.text.strip() for child in self.all(tag)), "")


def read_xml(source: Source, path: Path, roots: tuple[str, ...], log: Log) -> Element:
    data = path.read_bytes().lstrip()
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", data)
    if declared and not declared[1].lower().startswith(b"utf") and not _is_utf8(data):
        source = replace(source, options={"encoding": declared[1].decode(), **source.options})
    text = re.sub(r"<\?xml\s[^>]*\?>", "", decode(data, source, log), count=1)
    root = _parse(source, _AMPERSAND.sub(_escaped, _CONTROLS.sub("", text)))
    if root.tag not in roots:
        raise InputError(f"{source.label} is not {roots[0].upper()}. Export it again.")
    return root


def _is_utf8(data: bytes) -> bool:
    return not data.isascii() and "\ufffd" not in data.decode("utf-8", "replace")


def _escaped(match: re.Match[str]) -> str:
    """Turns &nbsp; and a bare & into XML. Declared entities become text, so they fetch nothing."""
    if match[0].startswith("<"):
        return match[0]
    return html.escape(_CONTROLS.sub("", html.unescape(match[0])))


def _parse(source: Source, text: str) -> Element:
    # Without namespaces, a prefix that was never declared is no fault.
    parser, open_elements = expat.ParserCreate(), [top := Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def add_text(piece: str) -> None:
        if open_elements[-1].text or not piece.isspace():
            open_elements[-1].text += piece

    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, add_text
    parser.EndElementHandler = lambda _: open_elements.pop()
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        rest = "\n".join(text.split("\n")[error.lineno - 1 :])[error.offset :]
        if len(open_elements) > 1 or not top.children or re.search(r"<\w", rest):
            raise InputError(
                f"{source.label}, line {error.lineno}: the XML is damaged or cut off "
                f"({expat.ErrorString(error.code)}). Export it again."
            ) from error
    return top.children[0]

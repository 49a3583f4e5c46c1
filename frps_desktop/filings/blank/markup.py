"""Reads and writes XML with its prefixes as they are, since Excel names prefixes inside attributes."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder, tostring
from xml.parsers import expat

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


def parse(content: bytes) -> Element:
    builder = TreeBuilder()
    parser = expat.ParserCreate()
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(content, True)
    return builder.close()


def serialised(root: Element) -> bytes:
    # A bare carriage return would be read back as a line feed.
    return (_DECLARATION + tostring(root, encoding="unicode").replace("\r", "&#13;")).encode()


def name_of(element: Element) -> str:
    """Return the element's name without its prefix."""
    return element.tag.rpartition(":")[2]


def children(parent: Element | None, name: str) -> list[Element]:
    return [] if parent is None else [element for element in parent if name_of(element) == name]


def child(parent: Element | None, name: str) -> Element | None:
    return next(iter(children(parent, name)), None)


def descendants(root: Element, name: str) -> Iterator[Element]:
    return (element for element in root.iter() if name_of(element) == name)


def add(parent: Element, name: str, position: int | None = None, /, **attributes: str) -> Element:
    """Add a child in its parent's namespace, at the end unless a position is given."""
    element = Element(parent.tag.removesuffix(name_of(parent)) + name, attributes)
    parent.insert(len(parent) if position is None else position, element)
    return element


def remove(parent: Element, *names: str) -> None:
    parent[:] = [element for element in parent if name_of(element) not in names]

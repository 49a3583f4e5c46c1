"""The zip archive of a workbook: its XML parts, their content types, and the links between them.

XML keeps its prefixes as they are, since Excel names prefixes inside attributes.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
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


ROOT = ""
"""The archive itself, whose links lead to the workbook and its properties."""
_CONTENT_TYPES = "[Content_Types].xml"


@dataclass(frozen=True)
class Link:
    """A relationship, in the format's own words. `part` is None if it leads out of the archive."""

    element: Element
    part: str | None

    @property
    def kind(self) -> str:
        return self.element.get("Type", "").rpartition("/")[2]

    def point_to(self, part: str) -> None:
        self.element.set("Target", f"/{part}")


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _loose(name: str) -> str:
    """A part's name ignores case, and a link may write a space as %20."""
    return re.sub("%([0-9A-Fa-f]{2})", lambda code: chr(int(code[1], 16)), name).lstrip("/").casefold()


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._parts: dict[str, bytes | Element] = {
            entry.filename: archive.read(entry) for entry in archive.infolist() if not entry.is_dir()
        }
        self._names = {_loose(name): name for name in self._parts}

    def xml(self, part: str) -> Element:
        """Return the part's tree. Changes to it are saved."""
        content = self._parts[part]
        if isinstance(content, bytes):
            content = self._parts[part] = parse(content)
        return content

    def read(self, part: str) -> bytes:
        content = self._parts[part]
        return content if isinstance(content, bytes) else serialised(content)

    def write(self, part: str, content: bytes) -> None:
        self._parts[part] = content
        self._names[_loose(part)] = part

    def links(self, part: str, kind: str | None = None) -> list[Link]:
        if _links_part(part) not in self._parts:
            return []
        links = [Link(element, self._target(part, element)) for element in self.xml(_links_part(part))]
        return [link for link in links if kind in (None, link.kind)]

    def linked(self, part: str, kind: str) -> list[str]:
        return [link.part for link in self.links(part, kind) if link.part]

    def _target(self, source: str, link: Element) -> str | None:
        if link.get("TargetMode") == "External":
            return None
        path = posixpath.join("/", posixpath.dirname(source), link.get("Target", ""))
        return self._names.get(_loose(posixpath.normpath(path)))

    def links_under(self, part: str) -> Iterator[Link]:
        """Yield the links of a part, then those of the parts that it leads to, and so on."""
        waiting, seen = [part], {part}
        while waiting:
            for link in self.links(waiting.pop()):
                yield link
                if link.part and link.part not in seen:
                    seen.add(link.part)
                    waiting.append(link.part)

    def add_link(self, source: str, like: Link, part: str) -> str:
        """Return the new link's identifier."""
        taken = {link.element.get("Id") for link in self.links(source)}
        identifier = next(f"rId{number}" for number in count(1) if f"rId{number}" not in taken)
        links = self.xml(_links_part(source))
        add(links, "Relationship", Id=identifier, Type=like.element.attrib["Type"], Target=f"/{part}")
        return identifier

    def remove_link(self, source: str, link: Link) -> None:
        """Remove a link, and the parts that nothing else leads to."""
        before = self._in_use()
        self.xml(_links_part(source)).remove(link.element)
        for part in before - self._in_use():
            for name in (part, _links_part(part)):
                self._parts.pop(name, None)
                self._names.pop(_loose(name), None)
            for override in self._overrides(part) + self._overrides(_links_part(part)):
                self.xml(_CONTENT_TYPES).remove(override)

    def _in_use(self) -> set[str]:
        return {link.part for link in self.links_under(ROOT) if link.part}

    def _overrides(self, part: str) -> list[Element]:
        declared = children(self.xml(_CONTENT_TYPES), "Override")
        return [override for override in declared if _loose(override.get("PartName", "")) == _loose(part)]

    def set_content_type(self, part: str, content_type: str) -> None:
        types = self.xml(_CONTENT_TYPES)
        for override in self._overrides(part) or [add(types, "Override", PartName=f"/{part}")]:
            override.set("ContentType", content_type)

    def copy(self, part: str) -> str:
        """Copy a part beside itself, and return the copy's name. Its links still lead to the same parts."""
        stem, suffix = posixpath.splitext(part)
        names = (f"{stem.rstrip('0123456789')}{number}{suffix}" for number in count(1))
        copy = next(name for name in names if _loose(name) not in self._names)
        for source, target in ((part, copy), (_links_part(part), _links_part(copy))):
            if source in self._parts:
                self.write(target, self.read(source))
            for override in self._overrides(source):
                self.set_content_type(target, override.attrib["ContentType"])
        return copy

    def save(self, path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in self._parts:
                archive.writestr(part, self.read(part))

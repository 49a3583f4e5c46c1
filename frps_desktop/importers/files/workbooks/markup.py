"""XML read by local names, so that neither a prefix nor a version of a namespace matters."""

from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element


@lru_cache(maxsize=1024)
def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local_name(name): value for name, value in element.items()}


def children(element: Element, name: str) -> Iterator[Element]:
    return element.iterfind(f"{{*}}{name}")


def descendants(element: Element, name: str) -> Iterator[Element]:
    return element.iterfind(f".//{{*}}{name}")

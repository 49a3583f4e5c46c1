"""A closing with one typed canton, and its provisions as the JSON gives them."""

from tests.funds import fund
from tests.support import document_of


def typed_fund(assets=(), members=(), terms=None, sections=None, **canton):
    """The general fund alone, with these inputs."""
    return fund(members, assets, terms, canton=[{"number": 0, **canton}], **(sections or {}))


def provisions_of(closing, canton=0):
    """The canton's JSON, with the run's warnings as one text."""
    document = document_of(closing, "provisions")
    (found,) = (each for each in document["provisions"] if each["canton"] == canton)
    return found | {"warnings": "\n".join(document["warnings"]).replace("\u00a0", " ")}

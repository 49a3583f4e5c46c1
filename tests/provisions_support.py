"""A closing with one typed canton, and its provisions as the JSON gives them."""

from frps_desktop.engine.run import calculate
from frps_desktop.reports.json_results import results_document
from tests.funds import fund


def typed_fund(assets=(), members=(), terms=None, sections=None, **canton):
    """The general fund alone, with these inputs."""
    return fund(members, assets, terms, canton=[{"number": 0, **canton}], **(sections or {}))


def document_of(closing, part):
    return results_document(calculate(closing, [part]).complete())


def provisions_of(closing, canton=0):
    """The canton's JSON, with the run's warnings as one text."""
    document = document_of(closing, "provisions")
    (found,) = (each for each in document["provisions"] if each["canton"] == canton)
    return found | {"warnings": "\n".join(document["warnings"]).replace("\u00a0", " ")}

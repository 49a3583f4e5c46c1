"""What any projection needs of the members and the assets."""

from collections.abc import Iterator

from frps_desktop.engine.assets.portfolio import PORTFOLIOS
from frps_desktop.engine.liabilities import PART as LIABILITIES
from frps_desktop.engine.run import Run
from frps_desktop.errors import Message, problems_raised_by
from frps_desktop.i18n import Text


def invalid_lists(run: Run) -> list[Message]:
    return [
        *problems_raised_by(lambda: run.get(LIABILITIES)),
        *problems_raised_by(lambda: run.get(PORTFOLIOS)),
    ]


def cantons_without_assets(run: Run) -> Iterator[Message]:
    for canton in run.closing.canton:
        pm = run.get(LIABILITIES).cantons[canton.number].pm
        if pm.value and not run.get(PORTFOLIOS)[canton.number].book_value:
            text = Text(
                "{canton} has members, with a PM of {pm}, but no assets. Import them as canton {number}.",
                canton=canton.title,
                pm=pm,
                number=canton.number,
            )
            yield Message(text, "assets")

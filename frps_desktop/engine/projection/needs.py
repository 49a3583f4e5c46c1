"""What any projection needs of the members and the assets."""

from collections.abc import Iterator

from frps_desktop.base.errors import Message, problems_raised_by
from frps_desktop.base.language import Text
from frps_desktop.engine.assets.portfolio import PORTFOLIOS
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.members import PART as LIABILITIES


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

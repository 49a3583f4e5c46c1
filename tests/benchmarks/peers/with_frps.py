"""The engine's own valuation. It also gives each year's PM and heads, which the peers are not asked for."""

import numpy as np

from frps_desktop.closing.lists.members import Members
from frps_desktop.closing.schema.building import build_closing
from frps_desktop.engine.members.run_off import run_off
from frps_desktop.engine.members.valuation import value_members
from tests.benchmarks.harness import timed
from tests.benchmarks.peers.job import FEE, YEAR, load


def measure(path):
    columns, _ = load(path)
    # The peers have no such columns, so these take no memory.
    for name, value in (("product", "P"), ("phase", "annuity")):
        columns[name] = np.broadcast_to(np.array(value, object), len(columns["annuity"]))
    document = {"format": 1, "fund": "F", "year": YEAR, "product": [{"name": "P", "annuity_fee": FEE}]}
    closing = build_closing(document)

    def work():
        # New members each time, since they remember how their texts are coded.
        book = value_members(closing.with_data(Members(columns)))
        return book.pm.sum(), run_off(book).total().payments

    return timed(work, runs=3)

"""The unrealised gains that the ACPR may admit in the margin (R.385-1 III)."""

from collections.abc import Mapping

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.closing.model import Closing
from frps_desktop.engine.assets.portfolio import Portfolio
from frps_desktop.engine.core.figures import deducted, product, total
from frps_desktop.engine.law.margin import MarginTerms


def admitted_gains(closing: Closing, terms: MarginTerms, portfolios: Mapping[int, Portfolio]) -> Figure:
    net = {number: each.market_value - each.book_value for number, each in portfolios.items()}
    counted = [_counted_gain(closing, terms, number, gain) for number, gain in net.items() if gain]
    derivatives = (terms.funds.figure("derivative_gains"), deducted(terms.funds.figure("derivative_losses")))
    return Figure(
        float(terms.admitted_gains(net)),
        Text("Unrealised gains admitted"),
        formula=Text("max(0, a share of each canton's net gain - the whole of each net loss)"),
        inputs=(*counted, *(each for each in derivatives if each.value)),
        article="R.385-1 III",
    )


def _counted_gain(closing: Closing, terms: MarginTerms, number: int, gain: float) -> Figure:
    title = closing.canton_numbered(number).title
    net = Figure(gain, Text("Market value less book value"))
    if gain < 0:
        return total(title, (net,))
    share = terms.funds.figure("admitted_gains_share")
    if terms.gains_share_of(number) < share.value:
        share = terms.rules["canton_gains_limit"]
    return product(title, (net, share))

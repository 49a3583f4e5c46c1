"""The one list of pages, in the order of the tree. A canton's pages are repeated under each canton."""

from frps_desktop.ui.pages import (
    assets,
    exports,
    fund,
    margin,
    members,
    overview,
    paf,
    products,
    provisions,
    sensitivities,
    solvency2,
    stress,
    tables,
    tools,
    years,
)

_IN_THE_TREE = (
    overview.PAGE,
    fund.PAGE,
    tables.PAGE,
    provisions.PAGE,
    products.PAGE,
    members.PAGE,
    assets.PAGE,
    paf.PAGE,
    margin.PAGE,
    stress.PAGE,
    sensitivities.PAGE,
    solvency2.PAGE,
    years.PAGE,
    tools.PAGE,
    exports.PAGE,
)

PAGES = {entry.name: entry for entry in _IN_THE_TREE}

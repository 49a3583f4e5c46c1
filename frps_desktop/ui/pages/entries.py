"""The one list of pages."""

from frps_desktop.ui.pages import (
    assets,
    exports,
    fund,
    history,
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
)

ENTRIES = (
    overview.PAGE,
    fund.PAGE,
    tables.PAGE,
    products.PAGE,
    members.PAGE,
    assets.PAGE,
    provisions.PAGE,
    paf.PAGE,
    margin.PAGE,
    stress.PAGE,
    sensitivities.PAGE,
    solvency2.PAGE,
    history.PAGE,
    tools.PAGE,
    exports.PAGE,
)

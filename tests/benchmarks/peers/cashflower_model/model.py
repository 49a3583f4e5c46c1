"""One annuitant. The last year of the projection is past everyone's last age."""

import numpy as np
from cashflower import discount, variable
from input import annuitant, assumptions


def _alive(life):
    return np.append(1.0, assumptions["p"][int(life), :-1].cumprod())


def _unless_guaranteed(chances):
    return np.maximum(chances, np.arange(len(chances)) < annuitant.get("guaranteed_years"))


@variable(array=True)
def chance():
    alive, reversion = _alive(annuitant.get("life")), annuitant.get("reversion_rate")
    return alive + reversion * _alive(annuitant.get("spouse")) * (1 - alive) if reversion else alive


@variable(array=True)
def paid_early():
    return annuitant.get("amount") * annuitant.get("early") * _unless_guaranteed(chance())


@variable(array=True)
def paid_late():
    amount = annuitant.get("amount") * (1 - annuitant.get("early"))
    return amount * _unless_guaranteed(np.append(chance()[1:], 0.0))


@variable(array=True)
def payments():
    return paid_early() + paid_late()


@variable(array=True)
def reserve():
    v = annuitant.get("v")
    return discount(paid_early() + v * paid_late(), np.append(1.0, np.full(len(paid_early()) - 1, v)))

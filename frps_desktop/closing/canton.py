"""A canton (comptabilité auxiliaire d'affectation), or the general fund."""

from typing import Annotated

from pydantic import Field

from frps_desktop.closing.fields import Amount, CantonNumber, Inputs, Label, Name, NumberKey
from frps_desktop.closing.paf import PafInputs
from frps_desktop.closing.provisions import Accounts, SurplusFunds
from frps_desktop.i18n import Text, Words
from frps_desktop.units import Unit

GENERAL_FUND = 0

Vintage = Annotated[int, NumberKey(Unit.YEAR, 1950, 2100, whole=True)]


class Canton(Inputs):
    number: Annotated[
        CantonNumber,
        Label("Canton number", "It must not change over the years. 0 is the general fund.", cell="Z0020"),
    ]
    name: Annotated[Name | None, Label("Canton name")] = None
    ppb: Annotated[
        dict[Vintage, Amount],
        Label("PPB by vintage", "As booked, by the year in which it was set aside.", article="A.132-16"),
    ] = Field(default_factory=dict)
    capitalisation_reserve: Annotated[Amount, Label("Booked capitalisation reserve", article="A.343-3-1")] = (
        0.0
    )
    pgg: Annotated[Amount, Label("Booked PGG", article="ANC 142-6")] = 0.0
    pgg_shocked: Annotated[
        Amount | None,
        Label(
            "PGG on the shocked TME", "For the rates scenario. The booked PGG if empty.", article="A.385-3"
        ),
    ] = None
    pre: Annotated[Amount, Label("Booked PRE", article="R.343-5")] = 0.0
    booked_paf: Annotated[
        Amount, Label("Booked PAF", "The PAF in this closing's balance sheet.", article="ANC 142-8")
    ] = 0.0
    profit_sharing_debit: Annotated[
        Amount, Label("Profit-sharing debit carried forward", article="A.132-11")
    ] = 0.0
    paf: Annotated[PafInputs, Label("PAF")] = Field(default_factory=PafInputs)
    accounts: Annotated[Accounts, Label("The year's accounts")] = Field(default_factory=Accounts)
    surplus_funds: Annotated[SurplusFunds, Label("Surplus funds")] = Field(default_factory=SurplusFunds)

    @property
    def title(self) -> Words:
        if self.number == GENERAL_FUND:
            return self.name or Text("General fund")
        return self.name or Text("Canton {number}", number=self.number)

"""A product: the terms that its members share."""

from typing import Annotated, Any

from pydantic import Field

from frps_desktop.closing.fields import Amount, CantonNumber, Charge, Inputs, Label, Measure, Name, Share
from frps_desktop.units import Unit

Age = Annotated[int, Measure(Unit.YEARS, 40, 100, whole=True)]
Years = Annotated[int, Measure(Unit.YEARS, 1, 30, whole=True)]


class Product(Inputs):
    name: Annotated[Name, Label("Product name")]
    canton: Annotated[CantonNumber, Label("Canton")] = 0
    reserving_table: Annotated[Name, Label("Reserving table", article="A.132-18")] = "TG05"
    retirement_age: Annotated[Age, Label("Retirement age")] = 65
    overdue_years: Annotated[Years, Label("Years over which overdue savers retire")] = 1
    lump_sum_share: Annotated[Share, Label("Share taken as a lump sum")] = 0.0
    exit_rate: Annotated[Share, Label("Savers' yearly exit rate")] = 0.0
    premium_loading: Annotated[Charge, Label("Loading on premiums")] = 0.0
    asset_loading: Annotated[Charge, Label("Loading on euro reserves")] = 0.0
    unit_linked_loading: Annotated[Charge, Label("Loading on units")] = 0.0
    unit_linked_cost: Annotated[Charge, Label("Cost on units")] = 0.0
    annuity_fee: Annotated[Charge, Label("Fee on annuity instalments")] = 0.0
    premium_commission: Annotated[Charge, Label("Commission on premiums")] = 0.0
    asset_commission: Annotated[Charge, Label("Commission on savings")] = 0.0
    expense_per_member: Annotated[Amount, Label("Yearly expense for each member")] = 0.0
    expense_on_reserves: Annotated[Charge, Label("Expense on reserves")] = 0.0
    expense_on_premiums: Annotated[Charge, Label("Expense on premiums")] = 0.0
    financial_share: Annotated[Share, Label("Members' share of the financial result")] = 0.85
    technical_share: Annotated[Share, Label("Members' share of a technical profit")] = 0.9
    premium_history: Annotated[
        tuple[Amount, ...], Field(max_length=3), Label("Premiums of the last three years", article="A.385-2")
    ] = ()
    new_entrant: Annotated[dict[str, Any] | None, Label("New entrant")] = None

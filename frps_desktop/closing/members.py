"""The members: one line for each guarantee, with amounts for one member."""

from frps_desktop.closing.dataset import Column, Dataset
from frps_desktop.closing.fields import LARGEST_AMOUNT
from frps_desktop.i18n import Text
from frps_desktop.units import Unit

PHASES = {
    "saving": Text("Saving"),
    "deferred": Text("Deferred annuity"),
    "annuity": Text("Annuity in payment"),
}
SEXES = {"M": Text("Man"), "F": Text("Woman")}
INSTALMENT_TIMINGS = {"arrears": Text("In arrears"), "advance": Text("In advance")}


def _amount(name: str, label: Text) -> Column:
    return Column(name, label, Unit.CENTS, default=0.0, low=0, high=LARGEST_AMOUNT)


class Members(Dataset):
    name = "members"
    label = Text("Members")
    columns = (
        Column("id", Text("Identifier"), Unit.TEXT, required=True),
        Column("product", Text("Product"), Unit.TEXT, required=True),
        Column("phase", Text("Phase"), Unit.TEXT, required=True, choices=PHASES),
        Column("sex", Text("Sex"), Unit.TEXT, required=True, choices=SEXES),
        Column("birth_date", Text("Date of birth"), Unit.DATE, required=True),
        Column("count", Text("Number of members"), Unit.COUNT, default=1.0, low=0, high=1e8),
        _amount("savings", Text("Euro savings")),
        _amount("unit_linked", Text("Unit-linked savings")),
        _amount("premium", Text("Yearly premium")),
        Column(
            "unit_linked_share", Text("Share of premium in units"), Unit.SHARE, default=0.0, low=0, high=1
        ),
        Column("guaranteed_rate", Text("Guaranteed rate"), Unit.RATE, default=0.0, low=-0.05, high=0.15),
        _amount("annuity", Text("Yearly annuity")),
        Column("technical_rate", Text("Technical rate"), Unit.RATE, required=True, low=-0.05, high=0.15),
        Column("conversion_table", Text("Conversion table"), Unit.TEXT),
        Column("frequency", Text("Instalments a year"), Unit.COUNT, default=4.0, low=1, high=12, whole=True),
        Column("timing", Text("Instalments paid"), Unit.TEXT, default="arrears", choices=INSTALMENT_TIMINGS),
        Column("reversion_rate", Text("Reversion rate"), Unit.SHARE, default=0.0, low=0, high=2),
        Column("spouse_sex", Text("Spouse's sex"), Unit.TEXT, choices=SEXES),
        Column("spouse_birth_date", Text("Spouse's date of birth"), Unit.DATE),
        Column(
            "guaranteed_years", Text("Guaranteed years"), Unit.COUNT, default=0.0, low=0, high=60, whole=True
        ),
        Column("retirement_age", Text("Retirement age"), Unit.COUNT, low=40, high=100, whole=True),
    )


DATASETS = (Members,)

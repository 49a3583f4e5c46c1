"""The user's own mortality tables."""

from frps_desktop.closing.dataset import Column, Dataset
from frps_desktop.i18n import Text
from frps_desktop.units import Unit


class MortalityTables(Dataset):
    """Survivors by table, generation and age. A period table has no birth year."""

    name = "mortality_tables"
    label = Text("Mortality tables")
    columns = (
        Column("table_name", Text("Table"), Unit.TEXT, required=True),
        Column("birth_year", Text("Birth year"), Unit.YEAR, whole=True),
        Column("age", Text("Age"), Unit.COUNT, required=True, low=0, high=150, whole=True),
        Column("lx", Text("Survivors"), Unit.NUMBER, required=True, low=0),
    )


DATASETS = (MortalityTables,)

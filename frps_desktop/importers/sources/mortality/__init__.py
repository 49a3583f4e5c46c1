"""Users' mortality tables, as they type them or as INSEE, the HMD and the SOA publish them.

A sheet becomes a `grid`, in which `blocks` of ages are found. A block holds `series` of cells by age,
whose `headers` tell what they measure. Each series that is kept becomes `survivors`, and these `tables`.
"""

from frps_desktop.importers.sources.mortality.reading import read_tables
from frps_desktop.importers.sources.mortality.tables import FoundTable, name_refusal, table_rows

__all__ = ["FoundTable", "name_refusal", "read_tables", "table_rows"]

"""Filled in by `with_cashflower.measure`."""

import pandas as pd
from cashflower import ModelPointSet

annuitant = ModelPointSet(data=pd.DataFrame())
assumptions = {}

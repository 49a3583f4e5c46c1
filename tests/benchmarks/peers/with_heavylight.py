"""heavylight: each formula is a vector over all annuitants, and its memory optimiser is on."""

import numpy as np
from heavylight import LightModel, agg

from tests.benchmarks.harness import timed
from tests.benchmarks.peers.job import load, model_points


class SingleLives(LightModel):
    """Only the results that are asked for are summed."""

    def __init__(self, points, p):
        super().__init__(agg_function=None)
        self.points, self.p = points, p

    def alive(self, t):
        return self.alive(t - 1) * self.p[t - 1][self.points["life"]] if t else 1.0

    def discount(self, t):
        return self.discount(t - 1) * self.points["v"] if t else 1.0

    def early_amount(self):
        return self.points["amount"] * self.points["early"]

    def late_amount(self):
        return self.points["amount"] - self.early_amount()

    def paid_early(self, t):
        return self.early_amount() * self.alive(t)

    def paid_late(self, t):
        return self.late_amount() * self.alive(t + 1)

    @agg(float)
    def payments(self, t):
        return self.paid_early(t).sum() + self.paid_late(t).sum()

    @agg(np.sum)
    def reserve(self, t):
        """Each annuitant's, for the payments of years 0 to t."""
        value = self.paid_early(t) * self.discount(t) + self.paid_late(t) * self.discount(t + 1)
        return value + self.reserve(t - 1) if t else value


class WithOptions(SingleLives):
    def spouse_alive(self, t):
        return self.spouse_alive(t - 1) * self.p[t - 1][self.points["spouse"]] if t else 1.0

    def chance(self, t):
        return self.alive(t) + self.points["reversion_rate"] * self.spouse_alive(t) * (1 - self.alive(t))

    def is_guaranteed(self, t):
        return t < self.points["guaranteed_years"]

    def paid_early(self, t):
        return self.early_amount() * np.maximum(self.chance(t), self.is_guaranteed(t))

    def paid_late(self, t):
        return self.late_amount() * np.maximum(self.chance(t + 1), self.is_guaranteed(t))


def measure(path):
    columns, p = load(path)

    def work():
        # The optimiser learns on a few lines when each vector can be let go.
        few = model_points({name: values[:10] for name, values in columns.items()}, p)
        model = (WithOptions if "spouse" in few else SingleLives)(few, p)
        model.RunModel(len(p) - 1)
        model.points = model_points(columns, p)
        model.RunOptimized()
        reserves, payments = (list(model.cache_agg[name].values()) for name in ("reserve", "payments"))
        return reserves[-1], np.array(payments)

    return timed(work, runs=3)

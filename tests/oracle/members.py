"""One line of the members, followed year by year."""

from functools import cache

from frps_desktop.rules.mortality import built_in_table


@cache
def survival(table, sex, birth, age, factor):
    """The chance of living one more year."""
    found = built_in_table({"M": "TGH05", "F": "TGF05"}[sex] if table == "TG05" else table)
    lx = found.lx[:, min(birth, 2005) - 1900 if found.first_generation else 0].tolist()
    if age + 1 >= len(lx) or not lx[age + 1]:
        return 0.0
    return 1 - factor * (1 - lx[age + 1] / lx[age])


class Member:
    """`line` has a value for every column. Years are those of a 31 December."""

    def __init__(self, line, product, count, retires):
        self.line, self.product, self.retires = line, product, retires
        self.phase, self.heads = line["phase"], count
        self.savings, self.units, self.annuity = line["savings"], line["unit_linked"], line["annuity"]
        self.guaranteed = int(line["guaranteed_years"])
        self.own, self.spouse = 1.0, 1.0
        m = line["frequency"]
        self.w = (m + 1 if line["timing"] == "advance" else m - 1) / (2 * m)

    @property
    def rate(self):
        return self.line["guaranteed_rate" if self.phase == "saving" else "technical_rate"]

    def lives(self, year, table, factor):
        """The member's and the spouse's chances of living through the year after `year`."""
        line = self.line
        own = survival(table, line["sex"], line["birth"], year - line["birth"], factor)
        if not line["reversion_rate"]:
            return own, 0.0
        return own, survival(
            table, line["spouse_sex"], line["spouse_birth"], year - line["spouse_birth"], factor
        )

    def chance(self, own, spouse):
        return own + self.line["reversion_rate"] * spouse * (1 - own)

    def value(self, year, table, factor, own=1.0, spouse=1.0):
        """Of 1 a year with its fee. The chances of being alive weight the table's value of each status."""
        total, k = 0.0, 0
        while own or spouse or k < self.guaranteed:
            p, q = self.lives(year + k, table, factor)
            early, late = self.chance(own, spouse), self.chance(own * p, spouse * q)
            early, late = (1, 1) if k < self.guaranteed else (early, late)
            v = 1 / (1 + self.line["technical_rate"])
            total += v**k * (self.w * early + (1 - self.w) * v * late)
            own, spouse, k = own * p, spouse * q, k + 1
        return total * (1 + self.product.annuity_fee)

    def reserve(self, year, factor=1.0):
        table = self.product.reserving_table
        if self.phase == "saving":
            return self.heads * self.savings
        if self.phase == "annuity":
            return self.heads * self.annuity * self.value(year, table, factor, self.own, self.spouse)
        value = self.value(self.retires, table, factor)
        for each in range(year, self.retires):
            value *= self.lives(each, table, factor)[0] / (1 + self.rate)
        return self.heads * self.annuity * value

    def retire(self, year):
        """Returns the lump sum and the units that become cash."""
        if self.phase == "annuity" or year < self.retires:
            return 0.0, 0.0
        capital, units, share = self.savings + self.units, self.units, self.product.lump_sum_share
        paid = self.heads * capital * share, self.heads * units
        if self.phase == "saving":
            table = self.line["conversion_table"] or self.product.reserving_table
            self.annuity = capital * (1 - share) / self.value(year, table, 1.0)
            self.heads *= share < 1
        self.phase, self.savings, self.units = "annuity", 0.0, 0.0
        return paid

    def instalments(self, share):
        chance = 1 if self.guaranteed else self.chance(self.own, self.spouse)
        return self.heads * self.annuity * share * chance if self.phase == "annuity" else 0.0

    def present(self):
        if self.phase != "annuity" or self.guaranteed:
            return self.heads
        return self.heads * (self.own + bool(self.line["reversion_rate"]) * self.spouse * (1 - self.own))

    def age(self, year, factor):
        """Through the year after `year`. Returns the late instalments and the leavers' savings."""
        own, spouse = self.lives(year, self.product.reserving_table, factor)
        if self.phase == "annuity":
            self.own, self.spouse = self.own * own, self.spouse * spouse
            late = self.instalments(1 - self.w)
            self.guaranteed = max(0, self.guaranteed - 1)
            return late, 0.0
        before = self.heads
        self.heads *= own * (1 - self.product.exit_rate * (self.phase == "saving"))
        self.savings *= 1 + self.line["guaranteed_rate"]
        return 0.0, (before - self.heads) * self.savings


def _with_years(line, shift=0):
    spouse = int(str(line["spouse_birth_date"])[:4]) + shift if line["reversion_rate"] else None
    return line | {"birth": int(str(line["birth_date"])[:4]) + shift, "spouse_birth": spouse}


def members_of(closing, product):
    dataset, found = closing.members, []
    for row in range(len(dataset)):
        line = _with_years({column.name: dataset.filled(column.name)[row] for column in dataset.columns})
        if line["product"] != product.name:
            continue
        age = line["retirement_age"] if line["retirement_age"] > 0 else product.retirement_age
        retires = line["birth"] + int(age)
        pieces = product.overdue_years if line["phase"] == "saving" and retires < closing.year else 1
        for piece in range(pieces):
            found.append(Member(line, product, line["count"] / pieces, max(retires, closing.year) + piece))
    return found


def entrant(product, years_later, count):
    blank = {"phase": "saving", "savings": 0.0, "unit_linked": 0.0, "annuity": 0.0}
    line = _with_years(product.new_entrant.model_dump() | blank, years_later)
    return Member(line, product, count, line["birth"] + product.retirement_age)


def run_off(closing, product, years=130):
    """By year: payments at the start and at the end with their fees, asset loadings, opening PM and heads."""
    members, fee, rows = members_of(closing, product), 1 + product.annuity_fee, []
    for member in members:
        member.units = 0.0
    for year in range(closing.year, closing.year + years):
        pm, heads = sum(each.reserve(year) for each in members), sum(each.present() for each in members)
        lump_sums = sum(each.retire(year)[0] for each in members)
        early = fee * sum(each.instalments(each.w) for each in members)
        base = sum(each.reserve(year) for each in members) - early
        late = sum(fee * paid + left for paid, left in (each.age(year, 1.0) for each in members))
        rows.append((lump_sums + early, late, base * product.asset_loading, pm, heads))
    return rows

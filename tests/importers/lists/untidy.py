"""Members' files made up from a seed, in many styles, with stray rows and cells."""

from random import Random

HEADERS = [
    "id",
    "product",
    "phase",
    "sex",
    "birth_date",
    "annuity",
    "savings",
    "technical_rate",
    "frequency",
    "note",
]
_ODD_CELLS = (
    *(
        "",
        " ",
        "-",
        "n/a",
        "#N/A",
        "Total",
        "x",
        "0",
        "-0",
        "-12,5",
        "1,234",
        "1.234",
        "012 345",
        "1e3",
        "(12)",
    ),
    *("12 %", "1234,567", "0.1234567890123456789", "999999999999999,99", "'007", '="007"', "31/02/1960"),
    *('5" x', '"', '""', 'a "b" c', "a;b,c", "é" * 30, "9" * 60, "two\nlines", "cr\rlf\r\n", "nul\0"),
)


def _amount(random: Random, style: tuple[str, str, int, str]) -> str:
    group, mark, decimals, sign = style
    text = f"{random.random() * 10 ** random.randrange(1, 9):,.{decimals}f}"
    return text.translate({ord(","): group, ord("."): mark}) + sign


def _rows(random: Random, count: int, untidiness: float) -> list[list[str]]:
    group, mark = random.choice([("", "."), ("", ","), (" ", ","), ("\u00a0", ","), (".", ","), (",", ".")])
    style = group, mark, random.choice([0, 1, 2, 2, 2, 3, 4, 11]), random.choice(["", "", " €", "€"])
    date = random.choice(["{2}-{1:02}-{0:02}", "{0:02}/{1:02}/{2}", "{1}/{0}/{2}"])
    rows = [HEADERS]
    for number in range(count):
        row = [
            f"{number:05}",
            random.choice(["PER", "per", "Madelin"]),
            random.choice(["annuity", "Rente différée", "Rente en cours de service"]),
            random.choice("MFH2"),
            date.format(random.randint(1, 28), random.randint(1, 12), random.randint(1940, 1960)),
            _amount(random, style),
            random.choice(["", _amount(random, style)]),
            random.choice(["1,25 %", "2%", "0 %"]),
            random.choice(["", "4", "Mensuel"]),
            random.choice(["", "Dupont, Jean", "voir ; plus bas", 'dit "Jo"']) if count % 2 else "",
        ]
        if random.random() < 5 * untidiness:
            row[random.randrange(len(row))] = random.choice(_ODD_CELLS)
        rows.append(row)
        if random.random() < untidiness:
            rows.append(
                random.choice([[], [""] * 10, HEADERS, ["Total", *[""] * 4, "12"], row[:-1], [*row, "x"]])
            )
    return rows


def untidy_text(seed: int, count: int) -> str:
    random = Random(seed)
    untidiness, separator = random.choice([0, 0.002, 0.01, 0.04]), random.choice(";;,\t|")
    always = random.choice([(), (), range(10), (0, 1, 2, 3, 9)])

    def written(position: int, cell: str) -> str:
        needs_quotes = position in always or any(special in cell for special in f'{separator}"\r\n')
        text = '"{}"'.format(cell.replace('"', '""')) if needs_quotes else cell
        if random.random() < untidiness / 40:
            return random.choice([cell, f"{text} ", f" {text}", f"{text}x"])
        return text

    ending = random.choice(["\n", "\n", "\r\n", "\r\n", "\r"])
    rows = _rows(random, random.randint(1, count), untidiness)
    lines = (separator.join(written(*each) for each in enumerate(row)) for row in rows)
    return ending.join(lines) + random.choice(["", ending])

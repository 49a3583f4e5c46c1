"""Made-up tables in the layouts of INSEE, the HMD and the SOA."""

import pytest
import xlsxwriter

from frps_desktop import calculate
from frps_desktop.base.errors import InputError
from frps_desktop.importers.files.opening import open_file, open_text
from frps_desktop.importers.sources.mortality import read_tables
from tests.support import load_case

MEN = pytest.approx({60: 100_000, 61: 90_000, 62: 45_000})
WOMEN = pytest.approx({60: 100_000, 61: 95_000, 62: 76_000})
MAN = {None: MEN}
WOMAN = {None: WOMEN}
HMD = """Utopia, Life tables ({kind} 1x1), Males\tLast modified: 01 Jan 2025;  Methods Protocol: v6 (2017)

  Year          Age         mx       qx    ax      lx      dx      Lx       Tx     ex
  1950          60      0.10526  0.10000  0.50  100000   10000   95000   185000   1.85
  1950          61      0.66667  0.50000  0.50   90000   45000   67500    90000   1.00
  1950          62+     2.00000  1.00000  0.50   45000   45000   22500    22500   0.50
  1951          60      0.05128  0.05000  0.50  100000    5000   97500   221000   2.21
  1951          61      0.22222  0.20000  0.50   95000   19000   85500   123500   1.30
  1951          62+     2.00000  1.00000  0.50   76000   76000   38000    38000   0.50
  1952          60            .        .     .       .       .       .        .      .
"""
SOA = """Table Name:,{name}
Content Type:,{content}
Comments:,"Rates per 1,000 were graduated. Life expectancy, by generation, is in the report."

Table # ,1
Scaling Factor:,0
"Row, Column (if applicable)->ScaleType:",Age
"Row, Column (if applicable)->AxisName:",Age
"Row, Column (if applicable)->MinScaleValue:",60
"Row, Column (if applicable)->MaxScaleValue:",62
"Row, Column (if applicable)->Increment:",1

"""
ULTIMATE = "Row\\Column,1\n60,0.1\n61,0.5\n62,1\n"
BY_YEAR = "Row\\Column,1950,1951\n60,0.1,0.05\n61,0.5,0.2\n62,1,1\n"


def soa(rows, name="Made up", content="Annuitant Mortality"):
    return SOA.format(name=name, content=content) + rows


def read(source):
    tables, notices = read_tables(open_text(source) if isinstance(source, str) else open_file(source))
    assert len({table.label for table in tables}) == len(tables)
    return {table.label: table.generations for table in tables}, "\n".join(map(str, notices))


@pytest.mark.parametrize(
    "text",
    [
        "Âge x;Quotient de mortalité pour 100 000 survivants\n60;10 000\n61;50 000\n62 ans et plus;100 000",
        "Âge x;Espérance de vie à l'âge x;Survivants à l'âge x\n60;1,85;100000\n61;1;90000\n62;0,5;45000",
        "Âge atteint dans l'année;qx\n(ans);pour 10 000\n60;1000\n61;5000\n62;10000",
        "Quotients de mortalité (pour mille)\n\nÂge;qx\n60;100\n61;500\n62;1000",
        "Table pour 100 000 naissances\n\nÂge;qx\n60;0,1\n61;0,5\n62;1",
        "Age,1000qx\n60,100\n61,500\n62,1000",
        "Age;qx\n60;100 ‰\n61;500 ‰\n62;1000 ‰",
        "Age;qx\n60;100\n61;500\n62;1000\nNote : quotients pour 1 000 personnes.\n(1) Données provisoires;",
        "Age;qx\n60;0,1\n61;0,5\n62;0,9\n63;0\n64;",
        "Age;qx\n60;0,1\n61;0,5\n62;1\n63;#DIV/0!\n64;\n65;1",
        "Age;lx\n60;100000\n61;90000\n\nAge;lx\n62;45000",
        "Année de naissance;Âge;lx\n1965;60;100000\n1964;61;90000\n1963;62;45000",
        "Age;60;61;62\nlx;100000;90000;45000\nex;1,85;1;0,5",
        "age   qx\n60   0,1\n61   0,5\n62   1",
        "age,qx\n6.0E+01,1e-1\n6.1E+01,5e-1\n6.2E+01,1",
        "table_name,age,lx\n,60,100000\n,61,90000\n,62,45000\nTotal,183,235000",
        soa(ULTIMATE),
        soa("Row\\Column,1,2\n60,0.01,0.02\n61,0.02,0.03\n\nTable # ,2\n\n" + ULTIMATE),
    ],
)
def test_one_table(text):
    assert read(text)[0] == {"": MAN}


@pytest.mark.parametrize(
    "text",
    [
        "Tableau 68\n;Hommes;;;Femmes;;\nÂge x;S(x);Q(x, x+1);E(x);S(x);Q(x, x+1);E(x)\n"
        "60;100000;10000;1,85;100000;5000;2,21\n61;90000;50000;1;95000;20000;1,3\n62;45000;;0,5;76000;;0,5",
        ";;Hommes;;;Femmes;\nÂge;lx;dx;ex;lx;dx;ex\n"
        "60;100000;1;1;100000;1;1\n61;90000;1;1;95000;1;1\n62;45000;1;1;76000;1;1",
        "Âge;Espérance de vie;;Quotient pour 1 000;\n;Hommes;Femmes;Hommes;Femmes\n"
        "60;1,85;2,21;100;50\n61;1;1,3;500;200\n62;0,5;0,5;1000;1000",
        "Âge;Survivants Hommes;Survivants Femmes\n60;100000;100000\n61;90000;95000\n62;45000;76000",
        "Quotients pour 100 000\nÂge;Hommes;Femmes\n60;10000;5000\n61;50000;20000\n62;100000;100000",
        "Hommes;;;Femmes\nAge;qx;;Age;qx\n60;0,1;;60;0,05\n61;0,5;;61;0,2\n62;1;;62;1",
        "Hommes\nAge;qx\n60;0,1\n61;0,5\n62;1\n\nFemmes\nAge;qx\n60;0,05\n61;0,2\n62;1",
        "Sexe;Âge;qx\nHommes;60;0,1\nFemmes;60;0,05\nHommes;61;0,5\nFemmes;61;0,2\nHommes;62;1\nFemmes;62;1",
        "table_name,birth_year,age,lx\nHommes,,60,100000\nHommes,,61,90000\nHommes,,62,45000\n"
        "Femmes,,60,100000\nFemmes,,61,95000\nFemmes,,62,76000",
    ],
)
def test_both_sexes(text):
    assert read(text)[0] == {"Hommes": MAN, "Femmes": WOMAN}


WIDE = "1950;1951\n60;0,1;0,05\n61;0,5;0,2\n62;1;1"
LONG = "age;qx\n1950;60;0,1\n1951;60;0,05\n1950;61;0,5\n1951;61;0,2\n1950;62;1\n1951;62;1"
ACROSS = "60 ans;61 ans;62 ans\n1950;10000;50000;100000\n1951 (p);5000;20000;100000\n(p) provisoire"


@pytest.mark.parametrize(
    "text",
    [
        HMD.format(kind="cohort"),
        soa(BY_YEAR, name="Generation table"),
        f"Âge \\ Génération;{WIDE}",
        f"Insee, table par génération\nÂge;{WIDE}",
        f"Âge (en années);{WIDE}",
        f"Année de naissance;{LONG}",
        f"Quotients pour 100 000\nGénération;{ACROSS}",
    ],
)
def test_birth_years_give_one_table_by_generation(text):
    assert read(text)[0] == {"": {1950: MEN, 1951: WOMEN}}


@pytest.mark.parametrize(
    "text",
    [
        HMD.format(kind="period"),
        soa(BY_YEAR, content="Generational Mortality"),
        f"Âge \\ Année;{WIDE}",
        f"Tables du moment\nÂge;{WIDE}",
        f"Calendar year\nÂge;{WIDE}",
        f"Year;{LONG}",
        f"Quotients de mortalité pour 100 000 survivants à l'âge x\nAnnée;{ACROSS}",
    ],
)
def test_calendar_years_give_one_period_table_each(text):
    tables, notices = read(text)
    assert tables == {"1950": MAN, "1951": WOMAN}
    assert "calendar years, not birth years" in notices


def test_rates_under_bare_years_are_generations_with_a_notice():
    tables, notices = read(f"Âge;{WIDE}")
    assert tables == {"": {1950: MEN, 1951: WOMEN}}
    assert "read as birth years" in notices


def test_a_table_that_starts_late_says_so():
    tables, notices = read("Age;qx\n59;n/a\n60;0,1\n61;0,5\n62;1")
    assert tables == {"": MAN}
    assert "“qx” has no value before age 60" in notices


def test_the_hmds_death_rates_are_central_rates():
    """With deaths at mid-year, a qx of 0.1 is an mx of 0.1 / 0.95."""
    text = (
        "Utopia, Death rates (period 1x1), \tLast modified: 01 Jan 2025\n\n  Year  Age  Female  Male\n"
        "  2020  60  0.05128205  0.10526316\n  2020  61  0.22222222  0.66666667\n  2020  62+  6.0  6.0\n"
    )
    tables, notices = read(text)
    assert tables == {"Female 2020": WOMAN, "Male 2020": MAN}
    assert "central death rates" in notices


EXPECTANCIES = "".join(f"{60 + years};{25 - 0.8 * years:.1f}\n" for years in range(20))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Âge;Espérance de vie\n" + EXPECTANCIES, "No mortality table"),
        ("Âge;Femmes\n" + EXPECTANCIES, "a life expectancy"),
        ("Espérance de vie par âge\nÂge;Femmes\n60;25\n61;24", "a life expectancy"),
        ("Utopia, Deaths (period 1x1)\nYear Age Female\n2020 60 300.0\n2020 61 200.0", "a count"),
        ("Âge;Probabilité de survie\n60;0,99\n61;0,98", "No mortality table"),
        (
            "Âge;Survie\n" + "".join(f"{60 + n};{1 - 0.01 * 1.1**n}\n" for n in range(20)),
            "yearly chance",
        ),
        (soa(ULTIMATE, content="Projection Scale"), "“Projection Scale”, not of mortality"),
        (soa(ULTIMATE).replace("Factor:,0", "Factor:,3"), "scaling factor"),
        (soa("Row\\Column,1,2\n60,0.01,0.02\n61,0.02,0.03"), "select table"),
        (f"Par génération\nAnnée d'observation\nÂge;{WIDE}", "both birth years and calendar years"),
        ("Âge;1950;1950\n60;10;10\n61;9;8", "1950 appears twice"),
        ("Age,lx\n0,100000\n1-4,99000\n5-9,98000", "whole age"),
        ("Age,lx\n0,100000\n1,99000\n2,\n3,0", "row 4.*A value is needed"),
        ("Age,lx\n0,100000\n1,0\n2,\n3,5", "cannot rise"),
    ],
)
def test_what_is_not_a_table_of_mortality_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_workbook_with_merged_headers_and_a_sheet_a_year(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        book.add_worksheet("Documentation").write_column("A1", ["Âge", "L'âge est atteint dans l'année."])
        for name in ("2019-2021", "2020-2022"):
            sheet = book.add_worksheet(name)
            sheet.write("A1", "Table de mortalité : survivants, quotients et espérance de vie")
            sheet.merge_range("A3:A4", "Âge x")
            sheet.merge_range("B3:C3", "Sexe masculin")
            sheet.merge_range("D3:E3", "Sexe féminin")
            sheet.write_row(
                "B4", ["Quotient de mortalité\nQ(x, x+1) pour 100 000", "Espérance de vie\nE(x)"] * 2
            )
            for row, cells in enumerate(
                [(60, 10e3, 2, 5e3, 2), (61, 50e3, 1, 20e3, 1), (62, 1e5, 1, 1e5, 1)], 4
            ):
                sheet.write_row(row, 0, cells)
            sheet.merge_range("A9:E10", "Champ : Utopie. Source : inventée.")
    tables = read(tmp_path / "t.xlsx")[0]
    assert len(tables) == 4
    assert (tables["2019-2021 Sexe masculin"], tables["2020-2022 Sexe féminin"]) == (MAN, WOMAN)


def test_xtbml(tmp_path):
    values = '<Axis><Y t="60">0.1</Y><Y t="61">0.5</Y><Y t="62">1</Y></Axis>'
    (tmp_path / "t.xml").write_text(f"<XTbML><Table><Values>{values}</Values></Table></XTbML>", "utf-8-sig")
    assert read(tmp_path / "t.xml")[0] == {"": MAN}


@pytest.mark.parametrize("case", ["insee-headers", "long-format", "blank-after-extinction", "under-metadata"])
def test_the_reserve_of_one_annuitant_on_each_layout(case):
    results = calculate(load_case(f"faults/table-{case}"), ["liabilities"])
    assert results["liabilities"][0]["pm"] == pytest.approx(9_078.55, abs=0.02)

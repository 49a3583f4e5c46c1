import re

from frps_desktop.rules.legal import Rules


def test_every_figure_of_a_french_code_links_to_legifrance():
    of_a_code = [figure for figure in Rules(2025).values() if re.match(r"[ALR]\.\d|CGI", figure.article)]
    assert len(of_a_code) > 50
    for figure in of_a_code:
        assert figure.link.startswith("https://www.legifrance.gouv.fr/codes/"), figure.label

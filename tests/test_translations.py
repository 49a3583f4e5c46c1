import re

from frps_desktop.base.language import Text, french_catalogue, using_language
from frps_desktop.base.units import euros
from tools.translations import source_strings


def test_no_french_string_is_missing():
    assert [source for source in source_strings() if source not in french_catalogue()] == []


def test_translations_keep_their_placeholders():
    for source, french in french_catalogue().items():
        assert set(re.findall(r"\{\w*\}", french)) == set(re.findall(r"\{\w*\}", source)), source


def test_one_text_serves_both_languages():
    text = Text("A PAF of {amount} is due.", amount=euros(1234567.5))
    assert str(text) == "A PAF of 1,234,568\u00a0€ is due."
    with using_language("fr"):
        assert str(text) == "Une PAF de 1\u00a0234\u00a0568\u00a0€ est à doter."


def test_braces_in_a_name_stay_text():
    assert str(Text("Canton {number}", number="{0.__class__}")) == "Canton {0.__class__}"

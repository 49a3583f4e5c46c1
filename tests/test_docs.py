import re
from pathlib import Path

from tools.document_inputs import TARGET, page

ROOT = Path(__file__).parent.parent


def test_the_inputs_page_follows_the_declarations():
    assert TARGET.read_text(encoding="utf-8") == page(), "run python tools/document_inputs.py"


def test_no_link_is_dead():
    for document in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", document.read_text(encoding="utf-8")):
            assert (document.parent / target).exists(), (document.name, target)

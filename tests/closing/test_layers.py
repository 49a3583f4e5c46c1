from pathlib import Path

from frps_desktop import closing


def test_no_import_hides_from_the_linter_behind_type_checking():
    files = Path(closing.__file__).parent.rglob("*.py")
    assert [file.name for file in files if "TYPE_CHECKING" in file.read_text(encoding="utf-8")] == []

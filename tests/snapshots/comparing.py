"""Where two JSON documents of results differ."""

import math

TOLERANCE = 1e-9
# A balance of some hundred million euros closes to within about 1e-7.
ROUNDED_ZERO = 1e-6
SENTENCES = {"description", "label", "readings", "remark", "source", "verdict"}


def differences(found, expected, path=""):
    """Return a line for each key, length or value that differs.

    Numbers agree within 1e-9 of their size, or are both what rounding leaves of a zero.
    """
    if isinstance(expected, dict) and isinstance(found, dict):
        lines = [f"{path}.{key}: missing" for key in expected if key not in found]
        lines += [f"{path}.{key}: new" for key in found if key not in expected]
        pairs = [(found[key], expected[key], f"{path}.{key}") for key in expected if key in found]
        return lines + [line for pair in pairs for line in differences(*pair)]
    if isinstance(expected, list) and isinstance(found, list | tuple):
        if len(found) != len(expected):
            return [f"{path}: {len(found)} items instead of {len(expected)}"]
        pairs = [(found[place], item, f"{path}[{place}]") for place, item in enumerate(expected)]
        return [line for pair in pairs for line in differences(*pair)]
    if _is_number(found) and _is_number(expected):
        are_zero = max(abs(found), abs(expected)) < ROUNDED_ZERO
        agrees = are_zero or math.isclose(found, expected, rel_tol=TOLERANCE)
    else:
        agrees = found == expected and isinstance(found, bool) == isinstance(expected, bool)
    return [] if agrees else [f"{path}: {found!r} instead of {expected!r}"]


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def without_wording(node):
    """Return the document without the sentences, which may be reworded. Their presence is kept."""
    if isinstance(node, list):
        return [without_wording(item) for item in node]
    if not isinstance(node, dict):
        return node
    kept = {key: without_wording(item) for key, item in node.items()}
    for key in SENTENCES & node.keys():
        kept[key] = bool(node[key])
    if "not_computed" in node:
        kept["not_computed"] = sorted(node["not_computed"])
    if "warnings" in node:
        kept["warnings"] = sorted(_input_named_by(warning) for warning in node["warnings"])
    return kept


def _input_named_by(warning):
    key = warning.partition(": ")[0]
    return "" if " " in key else key

"""The results as JSON."""

import json
from typing import Any

from frps_desktop.engine.core.run import Results
from frps_desktop.reports.parts import reports_of


def to_json(document: Any) -> str:
    """Return the JSON text, with numpy values as plain ones. A NaN is our fault, and raises."""
    return json.dumps(document, allow_nan=False, indent=1, default=lambda value: value.tolist())


def results_document(results: Results) -> dict[str, Any]:
    document = {"fund": results.closing.fund, "year": results.closing.year}
    document |= {report.part.name: report.json(value, results) for report, value in reports_of(results)}
    document["warnings"] = [str(warning) for warning in results.warnings]
    return json.loads(to_json(document))

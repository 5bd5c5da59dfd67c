"""Read the schedule that `--to json` wrote, so that `verify` can check it."""

from types import SimpleNamespace
from typing import Any

from mpc_fast.checks.stored import check_format, stored_labels, stored_number
from mpc_ref.errors import PathCoverError
from mpc_ref.validation.schedules import TIME_FIELDS

_NUMBERS = ("critical_length", "length", "workers", "lower_bound", "min_workers", "worker_limit")
_MAPPINGS = (*TIME_FIELDS, "worker", "durations", "lag_units")


def stored_schedule(document: dict[str, Any]) -> SimpleNamespace:
    """Check the form of a JSON document, and return it with the attributes of a `Schedule`."""
    check_format(document)
    fields: dict[str, Any] = {name: _optional(document.get(name), name) for name in _NUMBERS}
    if fields["lower_bound"] is None:
        fields["lower_bound"] = fields["critical_length"]
    for name in _MAPPINGS:
        if not isinstance(mapping := document.get(name), dict | None):
            raise PathCoverError(f'"{name}" must be an object of numbers')
        fields[name] = mapping and {key: _optional(each, name) for key, each in mapping.items()}
    margins, columns = document.get("margins"), document.get("columns")
    if isinstance(margins, list):
        margins = [stored_number(margin, "margins") for margin in margins]
    return SimpleNamespace(
        kind="schedule",
        critical_path=stored_labels(document.get("critical_path"), "critical_path"),
        margins=margins,
        columns={k: str(v) for k, v in columns.items()} if isinstance(columns, dict) else {},
        **fields,
    )


def _optional(value: Any, field: str) -> Any:
    return None if value is None else stored_number(value, field)

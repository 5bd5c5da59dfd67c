"""The mappings of a schedule, which stay arrays until they are read."""

from collections.abc import Callable, ItemsView, Iterator, Mapping, ValuesView
from functools import cached_property
from typing import Any

from mpc_fast.graph.arrays import Array
from mpc_fast.labels.numbered import Ordered
from mpc_ref.validation.amounts import Scale


class ByTask(Mapping[Any, Any]):
    """A read-only mapping in the caller's order, from each task to a time or a worker.

    Task v of `dag` has the time units[v] on `scale`. Without a scale, that is the number of its
    worker, or negative if it has none. The array is made on first use, and a pickle holds a dict.
    """

    def __init__(self, dag: Ordered, make_units: Callable[[], Array], scale: Scale | None) -> None:
        self.dag, self.scale, self._make_units = dag, scale, make_units

    @cached_property
    def units(self) -> Array:
        """The number of each task, in topological order."""
        return self._make_units()

    def _value(self, units: int) -> Any:
        if self.scale is None:
            return units if units >= 0 else None
        return self.scale.amount(units)

    @cached_property
    def _dict(self) -> dict[Any, Any]:
        units = self.units.take(self.dag.listing()).tolist()
        values = units if self.scale == Scale() else map(self._value, units)
        return dict(zip(self, values, strict=True))

    def __len__(self) -> int:
        return self.dag.graph.n

    def __getitem__(self, task: Any) -> Any:
        if (v := self.dag.labels.find_one(task)) < 0:
            raise KeyError(task)
        return self._value(self.units.item(v))

    def __iter__(self) -> Iterator[Any]:
        return iter(self.dag.labels.name(self.dag.listing()))

    def items(self) -> ItemsView[Any, Any]:
        """Return each task with its value."""
        return self._dict.items()

    def values(self) -> ValuesView[Any]:
        """Return the value of each task."""
        return self._dict.values()

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self._dict,)

    def __repr__(self) -> str:
        return repr(self._dict) if len(self) <= 1000 else f"<mapping of {len(self):,} tasks>"

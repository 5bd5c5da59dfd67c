"""Check the groups and the linked trips of a fleet, and word their errors, for both packages."""

import reprlib
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Any, TypeAlias

from mpc_ref.errors import CertificateError, PathCoverError
from mpc_ref.validation.faults import counted
from mpc_ref.validation.inputs import warn

Links: TypeAlias = tuple[tuple[Any, Any], ...]


def checked_groups(groups: Any) -> dict[Any, Any] | None:
    """Return a copy of a mapping or a pandas series. Every kind of missing value becomes None."""
    if groups is None:
        return None
    if not (isinstance(groups, Mapping) or (hasattr(groups, "iloc") and groups.ndim == 1)):
        raise PathCoverError(f"groups is {reprlib.repr(groups)}; map each trip's id to its group")
    copy = dict(groups.items())
    try:
        distinct = set(copy.values())
    except TypeError as error:
        raise PathCoverError(f"a group cannot be a key ({error}); give text or numbers") from None
    if missing := {each for each in distinct if type(each).__name__ == "NAType" or each != each}:
        return {trip: None if group in missing else group for trip, group in copy.items()}
    return copy


def groups_of(ids: Iterable[Any], groups: Mapping[Any, Any]) -> list[Any]:
    """Return the group of each trip."""
    try:
        return list(map(groups.__getitem__, ids))
    except KeyError as error:
        raise PathCoverError(f"groups lacks the trip {error}; give every trip a group") from None


def checked_links(links: Any, groups: Mapping[Any, Any] | None) -> Links:
    """Return the links as pairs. Those between two groups are left out, with a warning."""
    try:
        pairs = list(dict.fromkeys((a, b) for a, b in (() if links is None else links)))
    except (TypeError, ValueError):
        raise PathCoverError(f"links is {reprlib.repr(links)}; give pairs of trips' ids") from None
    if groups is None:
        return tuple(pairs)
    split = dict.fromkeys(pair for pair in pairs if len(set(groups_of(pair, groups))) > 1)
    for a, b in list(split)[:1]:
        warn(
            f"the groups separate {counted(len(split), 'pair')} of linked trips, such as {a!r} "
            f"and {b!r}, so they do not share a vehicle"
        )
    return tuple(pair for pair in pairs if pair not in split)


def linked_chains(
    links: Links, times_of: Callable[[Any], tuple[int, int] | None]
) -> dict[Any, list[Any]]:
    """Map the last trip of each run of linked trips to the whole run.

    `times_of` gives the start and the end of a trip, or None for an unknown id.
    """
    previous: dict[Any, Any] = {}
    followed = set()
    for a, b in links:
        first, second, place = times_of(a), times_of(b), f"the link from {a!r} to {b!r}"
        if first is None or second is None:
            raise PathCoverError(f"{place}: {b if first else a!r} is not a trip of the timetable")
        if first[1] > second[0]:
            raise PathCoverError(f"{place}: {b!r} starts before {a!r} ends")
        if a in followed or b in previous:
            raise PathCoverError(f"{place}: a trip can be linked to one before and one after it")
        previous[b] = a
        followed.add(a)
    chains = {last: [last] for last in previous if last not in followed}
    for chain in chains.values():
        while chain[-1] in previous:
            chain.append(previous.pop(chain[-1]))
        chain.reverse()
    for trip in previous:
        raise PathCoverError(f"the links form a cycle through the trip {trip!r}")
    return chains


def joined_blocks(blocks: Iterable[Any], chains: Mapping[Any, list[Any]]) -> list[list[Any]]:
    """Check that blocks keep linked trips together, and name each run of them by its last trip."""
    lists = list(map(list, blocks))
    if not chains:
        return lists
    next_of = {a: b for chain in chains.values() for a, b in pairwise(chain)}
    previous = {b: a for a, b in next_of.items()}
    nothing = object()
    for block in lists:
        for a, b in pairwise([nothing, *block, nothing]):
            try:
                pairs = (a, next_of.get(a, b)), (previous.get(b, a), b)
            except TypeError:
                raise CertificateError(f"the fleet names {b!r}, which is not a trip") from None
            for first, second in pairs:
                if (first, second) != (a, b):
                    raise CertificateError(f"{second!r} is linked to {first!r}, and must follow it")
    return [[trip for trip in block if trip not in next_of] for block in lists]


def mixed_groups(index: int, pair: tuple[Any, Any], groups: Mapping[Any, Any]) -> CertificateError:
    """Two consecutive trips of a block are in different groups."""
    a, b = pair
    return CertificateError(
        f"in block {index}, {b!r} cannot follow {a!r}: their groups are {groups[b]!r} and "
        f"{groups[a]!r}"
    )

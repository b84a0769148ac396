"""Checks that the public functions share."""

from collections.abc import Collection, Iterable
from math import inf
from numbers import Integral, Real

import numpy as np

from hyperamp.currency import currency_species
from hyperamp.errors import InputError, suggestion
from hyperamp.network import Mask, Network

Names = str | Iterable[str] | None

# Below this, rounding in the proof of a bound is as large as the gap itself.
SMALLEST_GAP = 1e-12


def check_network(network: object) -> None:
    if not isinstance(network, Network):
        raise InputError(
            f"Expected a Network, not a {type(network).__name__}. Make one with hyperamp.read()."
        )


def species_list(network: Network, names: Names, argument: str) -> tuple[str, ...]:
    """Return the named species without repeats. A single string is one name."""
    listed = as_names(names, argument)
    for name in listed:
        if name not in network.species_index:
            words = {"exclude": ["currency"], "medium": ["model"]}.get(argument, [])
            hint = suggestion(name, [*network.species, *words]) or (
                f" Its ids look like {', '.join(network.species[:3])}."
            )
            if network.dropped:
                hint += " Reading also leaves out a species whose reactions were all dropped."
            raise InputError(f'{argument}: {network.name} has no species "{name}".{hint}')
    return listed


def excluded_species(network: Network, exclude: Names) -> tuple[str, ...]:
    """Return the species that `exclude` names, with the word "currency" spelled out."""
    listed = as_names(exclude, "exclude")
    if "currency" in listed and "currency" not in network.species_index:
        currency = tuple(name for names in currency_species(network).values() for name in names)
        if not currency:
            raise InputError(
                f'exclude: "currency" matches no species of {network.name}. It looks for ids or '
                "names such as atp_c, atp[c] or ATP. List this network's currency species by id."
            )
        listed = (*(name for name in listed if name != "currency"), *currency)
    return species_list(network, listed, "exclude")


def allowed_species(network: Network, exclude: Names) -> Mask:
    """Return a mask of the species that may be in M: neither excluded nor on the boundary."""
    allowed = np.ones(len(network.species), dtype=np.bool_)
    if banned := (*excluded_species(network, exclude), *network.boundary):
        allowed[[network.species_index[name] for name in banned]] = False
    return allowed


def check_choice(value: object, choices: Collection[str], argument: str) -> None:
    if value not in choices:
        raise InputError(
            f'{argument}: "{value}" is not one of {", ".join(choices)}.'
            + suggestion(str(value), choices)
        )


def check_gap(gap: object) -> None:
    if not (_is_number(gap) and SMALLEST_GAP <= gap < inf):  # type: ignore[operator]
        raise InputError(f"gap: {gap!r} is not a number of {SMALLEST_GAP:g} or more. Try 1e-6.")


def check_positive(value: object, argument: str) -> None:
    """Accept a positive number, or None for no limit."""
    if value is not None and not (_is_number(value) and value > 0):  # type: ignore[operator]
        raise InputError(f"{argument}: {value!r} is not a positive number. Give one, or None.")


def check_time_limit(value: object) -> None:
    """Accept seconds, or None for no limit. Zero asks for whatever is known at once."""
    if value is not None and not (_is_number(value) and value >= 0):  # type: ignore[operator]
        raise InputError(f"time_limit: {value!r} is not a number of seconds. Give one, or None.")


def check_count(value: object, argument: str) -> None:
    """Accept a positive whole number, or None for no limit."""
    if value is not None and (
        isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1
    ):
        raise InputError(f"{argument}: {value!r} is not a whole number above 0. Give one, or None.")


def _is_number(value: object) -> bool:
    return isinstance(value, float | int | Real) and not isinstance(value, bool)


def as_names(names: Names, argument: str) -> tuple[str, ...]:
    if names is None:
        return ()
    listed = (names,) if isinstance(names, str) or not isinstance(names, Iterable) else tuple(names)
    for name in listed:
        if not isinstance(name, str):
            raise InputError(f"{argument}: {name!r} is not text. Put species ids in quotes.")
    return tuple(dict.fromkeys(listed))

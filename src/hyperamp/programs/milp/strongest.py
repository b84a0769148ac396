"""The strongest subnetwork by Algorithm 2, alone or after the fast search has had its say."""

from collections.abc import Mapping
from dataclasses import replace

from hyperamp.errors import InputError
from hyperamp.network import Mask, Network
from hyperamp.programs.milp.ascent import Ascent
from hyperamp.programs.milp.guided import guided
from hyperamp.programs.milp.problem import Unsatisfiable, problems
from hyperamp.programs.milp.scip import LARGEST_NUMBER, Scip
from hyperamp.programs.milp.witness import witness
from hyperamp.results import Solution, no_solution
from hyperamp.search import load_kernels
from hyperamp.verify_roles import RequiredRoles

PAPER_CAP = 1000.0


def strongest_by_milp(
    network: Network,
    allowed: Mask,
    roles: RequiredRoles,
    *,
    use_search: bool,
    gap: float,
    time_limit: float | None,
    max_intensity: float | None,
    stop_at_first: bool,
    solver_options: Mapping[str, object] | None,
) -> Solution:
    """See `hyperamp.strongest`. The result's `question` holds the cap, if its bound needs one."""
    if max_intensity is not None and max_intensity > LARGEST_NUMBER:
        raise InputError(
            f"max_intensity: SCIP cannot work reliably with {max_intensity:g}. Give at most "
            f"{LARGEST_NUMBER:g}, or None."
        )
    if use_search:
        load_kernels()
    scip = Scip(solver_options, time_limit)
    cap = PAPER_CAP if max_intensity is None else float(max_intensity)
    try:
        pieces = problems(network, allowed, roles, cap, split=not use_search)
    except Unsatisfiable as proof:
        return no_solution(network, "milp", str(proof))
    bounds = [piece.ceiling for piece in pieces]
    ascent = Ascent(network, scip, gap, stop_at_first, bounds, eager=use_search)
    if use_search:
        return guided(pieces[0], ascent, cap_is_optional=max_intensity is None)
    capped = max_intensity is not None or any(roles)
    asked_cap = cap if capped else None
    for piece in pieces:
        ones = dict.fromkeys(piece.part.reactions, 1.0)
        ascent.offer(witness(network, piece.part.species, ones, roles, asked_cap))
    ascent.record()
    for index, piece in enumerate(pieces):
        ascent.climb(piece, index, proves=capped)
        if not capped:
            ascent.climb(replace(piece, cap=None), index)
    return ascent.solution("milp", asked_cap)

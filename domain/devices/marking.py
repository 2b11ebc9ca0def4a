"""A marked working load that was probably typed in the wrong unit."""

HARDLY_POSSIBLE_KN = 500
"""Our own rule. A plant has little gear of 50 t, and much that is marked 500 to 2000 kg."""
KN_PER_KG = 0.01


def is_doubted(capacity_kn: float | None, confirmed: bool) -> bool:
    return capacity_kn is not None and capacity_kn >= HARDLY_POSSIBLE_KN and not confirmed


def believed_kn(capacity_kn: float | None, confirmed: bool) -> float | None:
    """Until somebody confirms it, a doubted figure counts as kilograms."""
    return capacity_kn * KN_PER_KG if capacity_kn and is_doubted(capacity_kn, confirmed) else capacity_kn


def capacity_doubt(capacity_kn: float | None, confirmed: bool) -> str | None:
    if capacity_kn is None or not is_doubted(capacity_kn, confirmed):
        return None
    return (
        f"{capacity_kn:g} kN is {capacity_kn / 10:g} t. If the marking says {capacity_kn:g} kg, "
        f"the working load is {capacity_kn * KN_PER_KG:g} kN."
    )

"""Laying one of the plant's rows over a lifting device."""

from pydantic import ValidationError

from domain.anchors.plant_rows import CatalogueRow, RowFault, same_unit
from domain.devices.articles import DeviceArticle, MeasuredLimit
from domain.devices.criteria import inspection_form

_THREADED_KINDS = ("wire_loop", "link_lifter", "pressure_plate_loop")
_NEED_NO_COUPLING = ("spreader", "clamp", "other")
"""A given design names such a device by its article."""
_HD = "deha-hd-"


def device_with_row(known: DeviceArticle | None, row: CatalogueRow, source: str) -> DeviceArticle:
    for column in ("system", "load_rule", "use", "cube_mpa", "price", "stock", *row.figures()):
        if column not in ("axial_kn", "lateral_kn") and getattr(row, column) is not None:
            raise RowFault(column, "is for anchors, and this row is a device")
    if known is None:
        known = _new_device(row, source)
    if row.device_kind not in (None, known.kind):
        raise RowFault("device_kind", f"{known.article} is a {known.kind}")
    if row.threaded not in (None, known.threaded):
        raise RowFault("threaded", f"cannot be changed for {known.article}")
    ratings = {name: given for name in ("axial_kn", "lateral_kn", "pin_mm") if (given := getattr(row, name))}
    for name, given in ratings.items():
        same_unit(name, given, getattr(known, name))
    fits = tuple(dict.fromkeys((*known.fits, *(row.fits or "").split())))
    sources = known.source if source in known.source else f"{known.source}; {source}"[:200]
    device = known.model_copy(
        update={**ratings, "fits": fits, "limits": known.limits | _limit(known, row), "source": sources}
    )
    if len({coupling.startswith(_HD) for coupling in fits}) > 1:
        raise RowFault(
            "fits", "a device for HD anchors takes no other, and an ordinary one takes no HD anchor"
        )
    if device.lateral_kn and device.kind == "wire_loop":
        raise RowFault("lateral_kn", "a wire loop may not be pulled sideways")
    if (device.lateral_kn or 0) > (device.axial_kn or 0):
        raise RowFault("lateral_kn", "needs an axial_kn that is at least as high")
    return device


def _new_device(row: CatalogueRow, source: str) -> DeviceArticle:
    if row.device_kind is None:
        raise RowFault("device_kind", f"is required: {row.article} is not yet in the catalogue")
    if not row.fits and row.device_kind not in _NEED_NO_COUPLING:
        raise RowFault("fits", "is required for a new device: the couplings that it takes")
    threaded = row.device_kind in _THREADED_KINDS if row.threaded is None else row.threaded
    return DeviceArticle(article=row.article, kind=row.device_kind, threaded=threaded, source=source[:200])


def _limit(device: DeviceArticle, row: CatalogueRow) -> dict[str, MeasuredLimit]:
    if row.limit_name is None:
        if row.limit_label or row.limit_at_least or row.limit_at_most:
            raise RowFault("limit_name", "is required with a limit")
        return {}
    if row.limit_name in ("defects", *(measure.name for measure in inspection_form(device).measures)):
        raise RowFault("limit_name", f"is already on the inspection form of {device.article}")
    try:
        label = row.limit_label or row.limit_name
        return {
            row.limit_name: MeasuredLimit(label=label, at_least=row.limit_at_least, at_most=row.limit_at_most)
        }
    except ValidationError:
        raise RowFault(
            "limit_at_most", "give limit_at_least, limit_at_most or both, the lower first"
        ) from None

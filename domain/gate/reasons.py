"""Why a lift is refused."""

from typing import Literal

from pydantic import Field

from domain.model import Model

ReasonCode = Literal[
    "no_design",
    "not_cast",
    "anchors_unconfirmed",
    "no_evidence",
    "strength_low",
    "on_hold",
    "stage_order",
    "piece_busy",
    "device_count",
    "device_unknown",
    "device_not_in_service",
    "device_busy",
    "device_mismatch",
    "rigging",
    "equipment",
    "pre_use_check",
    "in_doubt",
    "scrapped",
    "rig_required",
    "clock_wrong",
]


class Reason(Model):
    code: ReasonCode
    message: str = Field(examples=["Safe strength is 14.7 MPa and this lift needs 15.0 MPa. Wait."])

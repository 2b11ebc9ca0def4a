"""The laboratory's record of tests."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    columns: dict[str, dict[str, Any]] = {
        "calibrations": {"materials_changed_for": sa.String(), "announced_margin": sa.String()},
        "pours": {"mix_name": sa.String()},
        "verifications": {"flags_mix": sa.Boolean(), "void_in_doubt": sa.Boolean()},
        "pour_tests": {
            "shared_from": sa.Integer(),
            "sensor_id": sa.String(),
            "maturity": sa.Double(),
            "judged": sa.JSON(none_as_null=True),
            "flags_mix": sa.Boolean(),
            "void_in_doubt": sa.Boolean(),
            "voided_by_engineer": sa.Boolean(),
        },
    }
    for table, types in columns.items():
        for name, type_ in types.items():
            op.add_column(table, sa.Column(name, type_))
    op.create_index(op.f("ix_pour_tests_shared_from"), "pour_tests", ["shared_from"])
    op.create_index(op.f("ix_pour_tests_sensor_id"), "pour_tests", ["sensor_id"])
    op.execute("UPDATE pour_tests SET flags_mix = (contradicts_cube_mpa IS NOT NULL)")

"""Roles, and what each may do. The API and the pages both ask here."""

from dataclasses import dataclass
from typing import Literal, get_args

Role = Literal["admin", "engineer", "lab", "scheduler", "operator", "maintenance", "viewer"]
Permission = Literal[
    "read", "order", "cast", "test", "engineer", "lift", "rig", "maintain", "quarantine", "hold", "admin"
]

ROLES: tuple[Role, ...] = get_args(Role)

GRANTED: dict[Permission, tuple[Role, ...]] = {
    "read": ROLES,
    "quarantine": ROLES,
    "hold": ("admin", "engineer", "lab", "scheduler", "operator", "maintenance"),
    "cast": ("admin", "engineer", "scheduler", "operator"),
    "order": ("admin", "engineer", "scheduler"),
    "test": ("admin", "engineer", "lab"),
    "engineer": ("admin", "engineer"),
    "lift": ("admin", "operator"),
    "rig": ("admin", "operator", "maintenance"),
    "maintain": ("admin", "maintenance"),
    "admin": ("admin",),
}


@dataclass(frozen=True)
class Actor:
    """A token or a signed-in user."""

    id: str
    name: str
    role: str

    def may(self, permission: Permission) -> bool:
        return self.role in GRANTED[permission]

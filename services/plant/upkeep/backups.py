"""Backup while running, and restore. A backup is one SQLite file, whichever database it came from."""

import os
import shutil
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import inspect
from sqlalchemy.exc import DatabaseError

from domain.errors import BadInput, Conflict, Fault
from services.plant.core.numbering import new_series
from services.plant.core.plant import Plant
from services.plant.lifts.lifecycle import expire_open_lifts
from services.plant.upkeep.health import PARTS, forget_beats
from services.plant.upkeep.verification import Verification, verify
from services.plant.wiring import open_plant
from services.store.copying import copy_rows, copy_to_file, holds_data
from services.store.database import Database


def back_up(plant: Plant, path: Path) -> None:
    """The file appears only once it is whole, and never replaces another."""
    if path.exists():
        raise Conflict(f"{path} exists: choose a new name")
    if not path.parent.is_dir():
        raise BadInput(f"there is no folder {path.parent}")
    with TemporaryDirectory(dir=path.parent, prefix=".liftgate-") as scratch:
        draft = Path(scratch, "backup.db")
        copy_to_file(plant.database, draft)
        with draft.open("rb") as written:
            os.fsync(written.fileno())
        draft.rename(path)


def restore(backup: Path, target: Database) -> Verification:
    """Fills an empty database from a backup of this or an earlier release, which must verify.

    Approvals open at the time of the backup expire: their grounds may have gone since.
    """
    with TemporaryDirectory(prefix="liftgate-") as scratch:
        url = f"sqlite:///{shutil.copyfile(backup, Path(scratch, 'backup.db'))}"
        _require_backup(url, backup)
        source = open_plant(url, upgrade=True)
        with closing(source.database):
            with source.transaction("restore") as tx:
                # The plant may run on another machine than this command.
                tx.sets_recorded_time = False
                checked = verify(tx)
                if checked.faults:
                    raise BadInput(faults=[Fault(str(backup), fault) for fault in checked.faults])
                expire_open_lifts(tx)
                forget_beats(tx, *PARTS)
                tx.emit("plant.restored", "plant", last_hash=checked.last_hash, series=new_series())
            if holds_data(target):
                raise Conflict(
                    "the database already holds a plant: restore into a new data folder or an empty database"
                )
            copy_rows(source.database, target)
    return checked


def _require_backup(url: str, name: Path) -> None:
    with closing(Database(url)) as database:
        try:
            with database.reader.connect() as connection:
                sound = connection.exec_driver_sql("PRAGMA quick_check").scalar() == "ok"
                sound = sound and inspect(connection).has_table("events")
        except DatabaseError:
            sound = False
    if not sound:
        raise BadInput("is not a Liftgate backup, or is damaged", field=str(name))

import pytest
from alembic import command
from alembic.script import ScriptDirectory
from sqlalchemy import text

from domain.errors import Conflict
from services.plant.wiring import open_plant
from services.store.schema import alembic_config, revisions


def test_the_migrations_give_the_tables_that_the_code_declares(plant):
    with plant.database.writer.begin() as connection:
        command.check(alembic_config(connection))
        assert connection.scalar(text("SELECT count(*) FROM alembic_version")) == 1


@pytest.mark.parametrize("upgrade", [False, True])
def test_a_database_from_a_later_release_is_refused(plant, database_url, upgrade):
    with plant.database.writer.begin() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(Conflict, match="later release"):
        open_plant(database_url, upgrade=upgrade)


def test_a_missing_database_is_made_only_on_request_and_for_its_owner_alone(tmp_path):
    file = tmp_path / "plant" / "liftgate.db"
    with pytest.raises(Conflict, match="no plant"):
        open_plant(f"sqlite:///{file}")
    open_plant(f"sqlite:///{file}", upgrade=True).database.close()
    assert (file.stat().st_mode & 0o777, file.parent.stat().st_mode & 0o777) == (0o600, 0o700)


def test_the_names_of_the_migrations_give_alembics_own_order():
    newest_first = ScriptDirectory.from_config(alembic_config()).walk_revisions()
    assert revisions() == [script.revision for script in newest_first][::-1]

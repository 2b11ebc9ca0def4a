import pytest
from typer.testing import CliRunner

from domain.errors import Rejected
from services.cli.commands.user import app as user_command
from services.plant.access.signing_in import sign_in_by_password
from services.plant.access.users import find_user


@pytest.fixture
def run(database_url):
    def invoke(*arguments, typed=""):
        options = {"input": typed, "env": {"LIFTGATE_DATABASE_URL": database_url}, "catch_exceptions": False}
        return CliRunner().invoke(user_command, arguments, **options).output

    return invoke


def test_a_user_is_made_and_given_a_new_password_from_a_shell(run, plant):
    run("create", "--name", "lead", "--role", "admin", typed="wet concrete sets\n")
    assert sign_in_by_password(plant, "lead", "wet concrete sets", "desk").role == "admin"
    run("password", "--name", "LEAD", typed="another long secret\r\n")
    assert sign_in_by_password(plant, "lead", "another long secret", "desk")
    assert run("list").split() == ["admin", "active", "lead"]
    with plant.reading() as tx:
        assert find_user(tx, "lead").password_hash.startswith("$argon2id$v=19$m=65536,")


def test_there_is_no_user_without_a_password_and_no_password_without_a_user(run):
    with pytest.raises(Rejected, match="password: must have 12"):
        run("create", "--name", "lead", "--role", "admin")
    with pytest.raises(Rejected, match="name: there is no user 'lead'"):
        run("password", "--name", "lead", typed="another long secret\n")

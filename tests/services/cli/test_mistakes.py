"""What the commands say to the mistakes that people are most likely to make."""

import os
import sys

import alembic.config  # noqa: F401  It keeps the stdout that it first sees, which must not be one test's.
import pytest

from services.cli.main import main


@pytest.fixture
def liftgate(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("LIFTGATE_DATA", "LIFTGATE_DATABASE_URL"):
        monkeypatch.delenv(name, raising=False)
    # These two would change the whole process of the tests.
    monkeypatch.setattr(os, "umask", lambda _mask: 0)
    monkeypatch.setattr("gc.set_threshold", lambda _count: None)

    def run(command):
        monkeypatch.setattr(sys, "argv", ["liftgate", *command.split()])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, *capsys.readouterr()

    return run


def test_a_backup_in_the_wrong_folder_says_how_to_name_the_right_one(liftgate):
    code, _, said = liftgate("backup monday.db")
    assert code == 2
    assert "name its folder with --data" in said


def test_migrating_a_folder_with_no_plant_says_that_it_starts_one(liftgate):
    done = "The database is up to date.\n"
    assert liftgate("migrate --data .") == (0, done, "liftgate: starting a new plant in .\n")
    assert liftgate("migrate --data .") == (0, done, "")


def test_a_role_may_have_a_capital_and_revoking_names_the_token(liftgate):
    assert liftgate("token create --name planning --role Scheduler")[0] == 0
    token_id, *listed = liftgate("token list")[1].split()
    assert listed == ["scheduler", "valid", "planning"]
    assert liftgate(f"token revoke {token_id}") == (0, "", "The token of planning is revoked.\n")
    assert "revoked" in liftgate("token list")[1]


def test_a_known_hash_that_is_not_found_is_a_fault_but_may_be_mistyped(liftgate):
    liftgate("migrate")
    code, printed, _ = liftgate("verify --known-hash abc")
    assert code == 1
    assert "cut short or rewritten, or the hash is mistyped" in printed


def test_the_short_flag_gives_help_too(liftgate):
    code, printed, _ = liftgate("user create -h")
    assert code == 0
    assert "scheduler" in printed

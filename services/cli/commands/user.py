import sys
from typing import Annotated

import typer

from services.cli.access import RoleOption, every
from services.cli.opening import COMMAND_LINE, opened_plant
from services.cli.options import Data
from services.formats.json_file import validated
from services.plant.access.passwords import LONGEST_PASSWORD, Hashed, hash_password
from services.plant.access.users import (
    NewUser,
    UserQuery,
    create_user,
    list_users,
    set_password,
    user_named,
)

app = typer.Typer(help="Make users and set their passwords.", no_args_is_help=True)

Name = Annotated[str, typer.Option(help="What they sign in with; shown in the record.")]


@app.command()
def create(name: Name, role: RoleOption, data: Data = None) -> None:
    """Make a user. The password is asked for, or read from standard input."""
    new, hashed = validated(NewUser, {"name": name, "role": role}), _ask_password()
    with opened_plant(data, create=True) as plant, plant.transaction(COMMAND_LINE) as tx:
        create_user(tx, new, password=hashed)
    typer.echo(f"{new.name} can sign in as {new.role}.")


@app.command()
def password(name: Name, data: Data = None) -> None:
    """Set a user's password. This ends their sessions, and any wait after wrong tries."""
    name = name.encode(errors="replace").decode()
    with opened_plant(data) as plant:
        with plant.reading() as tx:
            user_named(tx, name)
        hashed = _ask_password()
        with plant.transaction(COMMAND_LINE) as tx:
            set_password(tx, user := user_named(tx, name), hashed)
    typer.echo(
        f"The password of {user.name} is set{', but the user is disabled' if user.disabled_at else ''}."
    )


@app.command("list")
def show(data: Data = None) -> None:
    """List the users."""
    with opened_plant(data) as plant, plant.reading() as tx:
        for user in every(lambda cursor: list_users(tx, UserQuery(cursor=cursor))):
            typer.echo(f"{user.role:<11}  {'disabled' if user.disabled_at else 'active':<8}  {user.name}")


def _ask_password() -> Hashed:
    """Never from an argument, which other users of the machine can see."""
    if sys.stdin.isatty():
        return hash_password(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return hash_password(sys.stdin.readline(LONGEST_PASSWORD + 2).rstrip("\r\n"))

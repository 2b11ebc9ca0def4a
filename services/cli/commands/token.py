from typing import Annotated

import typer

from services.cli.access import RoleOption, every
from services.cli.opening import COMMAND_LINE, opened_plant
from services.cli.options import Data
from services.formats.json_file import validated
from services.plant.access.tokens import NewToken, create_token, list_tokens, revoke_token
from services.plant.core.paging import Paging

app = typer.Typer(help="Make, list and revoke API tokens.", no_args_is_help=True)


@app.command()
def create(
    name: Annotated[str, typer.Option(help="Who will use it; shown in the record.")],
    role: RoleOption,
    data: Data = None,
) -> None:
    """Print a new token. It cannot be shown again."""
    new = validated(NewToken, {"name": name, "role": role})
    with opened_plant(data, create=True) as plant, plant.transaction(COMMAND_LINE) as tx:
        issued = create_token(tx, new)
    typer.echo(issued.token)


@app.command("list")
def show(data: Data = None) -> None:
    """List the tokens, without their secrets."""
    with opened_plant(data) as plant, plant.reading() as tx:
        for token in every(lambda cursor: list_tokens(tx, Paging(cursor=cursor))):
            state = "revoked" if token.revoked_at else "valid"
            typer.echo(f"{token.id}  {token.role:<11}  {state:<7}  {token.name}")


@app.command()
def revoke(
    token_id: Annotated[str, typer.Argument(metavar="ID", help="The first column of 'liftgate token list'.")],
    data: Data = None,
) -> None:
    """End a token at once."""
    with opened_plant(data) as plant, plant.transaction(COMMAND_LINE) as tx:
        token = revoke_token(tx, token_id)
    typer.echo(f"The token of {token.name} is revoked.", err=True)

"""The `user` commands, which manage the accounts of those who edit in the browser."""

import getpass
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from isdf_api.cli.options import DEFAULT_STORE, StoreOption
from isdf_api.cli.output import say, table, tell
from isdf_graph.common.errors import IsdfError

if TYPE_CHECKING:
    from isdf_graph.accounts.accounts import Accounts

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Manage the accounts of those who edit in the browser or through the JSON API.",
)

Name = Annotated[str, typer.Argument(metavar="NAME")]
RoleName = Literal["contributor", "editor", "admin"]


def _accounts(store: Path | None) -> "Accounts":
    from isdf_graph.accounts.accounts import Accounts
    from isdf_graph.store.folder import Folder

    return Accounts(Folder(store or DEFAULT_STORE, tell))


@app.command()
def add(
    name: Name,
    role: Annotated[
        RoleName,
        typer.Option(
            case_sensitive=False,
            help="A contributor proposes changes. An editor saves and imports. "
            "An admin also manages accounts and settings.",
        ),
    ] = "contributor",
    store: StoreOption = None,
) -> None:
    """Add an account. For single sign-on, its name is the person's email address."""
    account = _accounts(store).add(name, role)
    say(f"Added the {account.role} {account.name}.")
    tell("The account has no password yet. “isdf user password NAME” sets one.")


@app.command("list")
def list_accounts(store: StoreOption = None) -> None:
    """List the accounts."""
    words = {True: "yes", False: "no"}
    rows = [
        (each.name, each.role, words[each.has_password], words[each.uses_sso], str(each.tokens))
        for each in _accounts(store).all()
    ]
    if rows:
        table(("Name", "Role", "Password", "Single sign-on", "Tokens"), rows)
    else:
        tell("There are no accounts, so the server is read-only.")


@app.command()
def remove(name: Name, store: StoreOption = None) -> None:
    """Remove an account. Its sessions and tokens end at once."""
    _accounts(store).remove(name)
    say(f"Removed {name}.")


@app.command()
def role(
    name: Name,
    role: Annotated[RoleName, typer.Argument(case_sensitive=False)],
    store: StoreOption = None,
) -> None:
    """Change an account's role."""
    _accounts(store).set_role(name, role)
    say(f"{name} now has the role {role}.")


@app.command()
def password(name: Name, store: StoreOption = None) -> None:
    """Set an account's password, which ends its sessions.

    It asks for the password, or reads one line from a pipe.
    """
    accounts = _accounts(store)
    accounts.require(name)
    if sys.stdin.isatty():
        given = getpass.getpass("New password: ")
        if getpass.getpass("The same again: ") != given:
            raise IsdfError("The two differ, so the password is not changed.")
    else:
        given = sys.stdin.buffer.readline().decode("utf-8-sig", "replace").rstrip("\r\n")
    accounts.set_password(name, given)
    say(f"The password of {name} is set.")


@app.command()
def token(
    name: Name,
    revoke: Annotated[
        bool, typer.Option("--revoke", help="End all the account's tokens, and make none.")
    ] = False,
    store: StoreOption = None,
) -> None:
    """Print a new API token. It is shown only this once."""
    if revoke:
        _accounts(store).revoke_tokens(name)
        say(f"{name} now has no tokens.")
    else:
        say(_accounts(store).new_token(name))

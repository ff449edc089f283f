"""What a server that takes edits keeps: who may sign in, and the queue of those who save."""

import asyncio
import hashlib
import logging
import os
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple, TypeVar

from starlette.concurrency import run_in_threadpool
from starlette.requests import HTTPConnection

from isdf_graph.accounts import hashing
from isdf_graph.accounts.accounts import Account, Accounts
from isdf_graph.accounts.sessions import Sessions
from isdf_graph.common.errors import IsdfError, StoreError
from isdf_graph.common.messages import message
from isdf_graph.common.parallel import EndedEarlyError, Processes
from isdf_graph.store.catalogue_writer import default_author
from isdf_graph.store.folder import Folder

T = TypeVar("T")


class Visitor(NamedTuple):
    """Someone who is signed in. `csrf` is empty if they came with an API token."""

    account: Account
    csrf: str

    @property
    def is_local(self) -> bool:
        """Tells whether they came by the link of `isdf serve --edit`, and have no stored account."""
        return not self.account.key


class Desk:
    """With `has_local_link`, one person may sign in by a link that works once."""

    def __init__(self, store: Path, *, has_local_link: bool = False) -> None:
        self.folder = folder = Folder(store, logging.getLogger("isdf_graph").warning)
        self.accounts = Accounts(folder)
        self.sessions = Sessions(folder.path)
        # A browser sends one host's cookies to all its ports, so each store names its own.
        place = hashlib.sha256(os.fsencode(folder.path.resolve())).hexdigest()[:8]
        self.cookie = f"isdf-session-{place}"
        self.local_link = hashing.new_secret() if has_local_link else ""
        self._local: Account | None = None
        if has_local_link:
            self._local = Account("", default_author() or "admin", "admin", hashing.new_secret())
        self.is_replica = False
        # What to tell each session on its next page, by its CSRF token.
        self.notices: dict[str, list[str]] = {}
        self._signature: object = None
        self._is_open = False
        self._holding: ExitStack | None = None
        self._turn = asyncio.Lock()
        self._processes = Processes(1)

    async def is_open(self) -> bool:
        """Tells whether anyone can sign in. It follows the store, which may gain its first account."""
        if (signature := self.folder.signature()) != self._signature:
            await run_in_threadpool(self.look_at_store)
            self._signature = signature
        if self._is_open and self._holding is None:
            self._holding = ExitStack()
            self._holding.enter_context(self.folder.taking_edits())
        return self._is_open

    def look_at_store(self) -> None:
        """Finds out whether the store has accounts. One that was once a replica stays so."""
        if self._local:
            self._is_open = True
            return
        try:
            has_accounts = bool(self.accounts.all())
        except IsdfError:
            return
        if has_accounts and self.folder.is_replica():
            self.is_replica = True
        self._is_open = has_accounts and not self.is_replica

    def close(self) -> None:
        self._processes.close()
        if self._holding:
            self._holding.close()

    def use_local_link(self, given: str) -> Account | None:
        """Returns the local person's account, the first time that the link's secret is given."""
        if not hashing.is_same(self.local_link, given):
            return None
        self.local_link = ""
        return self._local

    def has_credentials(self, request: HTTPConnection) -> bool:
        return self.cookie in request.cookies or bool(_bearer(request))

    def visitor(self, request: HTTPConnection) -> Visitor | None:
        """Returns who a request's token or cookie belongs to. A token that is given decides alone."""
        if token := _bearer(request):
            account = self.accounts.with_token(token)
            return Visitor(account, "") if account else None
        session = self.sessions.find(request.cookies.get(self.cookie, ""))
        if session is None:
            return None
        account = self.accounts.find(session.account) if session.account else self._local
        if account and account.stamp == session.stamp:
            return Visitor(account, session.csrf)
        return None

    async def write(self, work: Callable[[], T]) -> T:
        """Runs something that takes the store's lock, in a thread and in the order of arrival.

        Those who wait hold no thread, so readers never queue behind them.
        """
        async with self._turn:
            return await run_in_threadpool(work)

    async def write_apart(self, work: Callable[[], T]) -> T:
        """Does the same as `write`, in a process of its own. The work must be one that can be pickled.

        A save makes thousands of calls to SQLite. In a thread, it would wait for Python's lock after
        each, behind every reader.
        """
        try:
            return await self.write(lambda: self._processes.call(work))
        except EndedEarlyError:
            said = message("The work was cut short. The revisions show whether it was saved.")
            raise StoreError(said) from None


def _bearer(request: HTTPConnection) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def desk_of(request: HTTPConnection) -> Desk:
    desk: Desk = request.scope["desk"]
    return desk

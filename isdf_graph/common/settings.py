"""A store's settings, as its `isdf.toml` holds them."""

import difflib
import json
import re
import textwrap
import tomllib
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, TypeVar

from isdf_graph.common.errors import StoreError
from isdf_graph.common.i18n import translatable

T = TypeVar("T")

SETTINGS_FILE = "isdf.toml"
CATALOGUE_FILE = "catalogue.sqlite"
DEFAULT_BASE = "http://localhost:8000/"
DEFAULT_TITLE = translatable("Functions of the archive")


def _setting(default: T, help: str) -> T:
    return field(default=default, metadata={"help": help})


@dataclass(frozen=True)
class Settings:
    base_iri: str = _setting(
        DEFAULT_BASE,
        "The start of every IRI that is minted. Set it to the public address before you publish.",
    )
    title: str = _setting(DEFAULT_TITLE, "The name of the site and of the dataset.")
    publisher: str = _setting("", "The name of the archive.")
    licence: str = _setting(
        "", "The URL or the name of the licence under which the data may be used."
    )
    withhold_drafts: bool = _setting(
        False, "Keep descriptions whose status is Draft out of all that is served."
    )
    query_timeout: float = _setting(30.0, "Seconds after which the server stops a query.")
    workers: int = _setting(4, "Processes that answer queries at the same time.")
    queue_length: int = _setting(64, "Queries that may wait for a worker before more get 503.")
    worker_memory_mb: int = _setting(4096, "Megabytes that one worker may use, on Linux.")
    max_query_length: int = _setting(1_000_000, "Bytes that a query sent to the server may have.")
    max_query_nesting: int = _setting(200, "Levels of brackets that a query may have.")
    max_result_mb: int = _setting(512, "Megabytes that one result from the server may have.")
    max_file_mb: int = _setting(2048, "Megabytes that one imported file may have.")
    max_unpacked_mb: int = _setting(4096, "Megabytes that one archive or workbook may unpack to.")
    max_nesting: int = _setting(
        200, "Levels that XML, YAML or JSON may have. Above 250 has no effect."
    )
    max_alias_growth: int = _setting(
        10, "Nodes that YAML aliases may make, for each character of the file."
    )
    max_upload_mb: int = _setting(20, "Megabytes that may be sent to /validate at one time.")
    upload_timeout: float = _setting(60.0, "Seconds after which the check of an upload is stopped.")
    oidc_issuer: str = _setting(
        "",
        "For single sign-on, the issuer URL of the OpenID Connect provider. The client's secret goes "
        "in the environment variable ISDF_OIDC_CLIENT_SECRET.",
    )
    oidc_client_id: str = _setting("", "The id that the provider has given this site.")
    oidc_claim: str = _setting("email", "The provider's claim that has the name of the account.")

    @property
    def archive_name(self) -> str:
        return self.publisher.strip() or self.title.strip() or DEFAULT_TITLE


def checked_base(base: str) -> str:
    """The base with a closing slash. Raises ValueError if IRIs cannot start with it."""
    from pyoxigraph import NamedNode

    if not re.fullmatch(r"https?://[^/?#]+(?:/[^?#]*)?", base):
        raise ValueError("it must start with http:// or https:// and have no ? or #")
    NamedNode(base)
    return base if base.endswith("/") else f"{base}/"


def parse_settings(text: str, path: Path) -> Settings:
    try:
        given: dict[str, Any] = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise StoreError(f"{path}: this is not valid TOML: {error}") from None
    defaults = {each.name: each.default for each in fields(Settings)}
    for name, value in given.items():
        if name not in defaults:
            near = difflib.get_close_matches(name, defaults, 1, 0.5)
            hint = f" Did you mean {near[0]}?" if near else ""
            raise StoreError(f"{path}: there is no setting called {name}.{hint}")
        if fault := _fault(value, type(defaults[name])):
            raise StoreError(f"{path}: {name} must be {fault}, not {value!r}.")
    settings = Settings(**given)
    try:
        return replace(settings, base_iri=checked_base(settings.base_iri))
    except ValueError as error:
        raise StoreError(f"{path}: base_iri cannot be used: {error}.") from None


def _fault(value: object, kind: type) -> str:
    if kind in (str, bool):
        return "" if type(value) is kind else {str: "text in quotes", bool: "true or false"}[kind]
    if isinstance(value, int | float) and type(value) in (int, kind) and 0 < value < 1e12:
        return ""
    return "a number above 0" if kind is float else "a whole number above 0"


def settings_text(base: str = DEFAULT_BASE) -> str:
    """A new settings file. Only the base IRI is set, so that the others follow the defaults."""
    parts = []
    for each in fields(Settings):
        comment = textwrap.fill(
            each.metadata["help"], 100, initial_indent="# ", subsequent_indent="# "
        )
        is_base = each.name == "base_iri"
        line = f"{each.name} = {json.dumps(base if is_base else each.default, ensure_ascii=False)}"
        parts.append(f"{comment}\n{'' if is_base else '# '}{line}\n")
    return "\n".join(parts)

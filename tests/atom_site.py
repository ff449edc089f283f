"""A MariaDB server on loopback, and invented AtoM sites in it.

The tables have the names and columns that AtoM's have, as far as the tests need them.
"""

import getpass
import itertools
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress

import pymysql

from helpers import program, wait_until

PASSWORD = "pâss wörd/☃@:#"

# The columns of each table beside `id`, and those of its table of translations.
_TABLES = {
    "object": ("class_name updated_at", None),
    "slug": ("object_id slug", None),
    "status": ("object_id type_id status_id", None),
    "term": ("taxonomy_id parent_id", "name"),
    "function_object": (
        "type_id description_status_id description_detail_id description_identifier source_standard",
        "authorized_form_of_name classification dates description history legislation "
        "institution_identifier revision_history rules sources",
    ),
    "actor": (
        "corporate_body_identifiers entity_type_id description_status_id description_detail_id "
        "description_identifier parent_id",
        "authorized_form_of_name dates_of_existence history places legal_status functions mandates "
        "internal_structures general_context",
    ),
    "information_object": (
        "identifier level_of_description_id repository_id parent_id lft",
        "title alternate_title extent_and_medium archival_history acquisition scope_and_content "
        "access_conditions",
    ),
    "other_name": ("object_id type_id start_date", "name note"),
    "note": ("object_id type_id user_id", "content"),
    "property": ("object_id scope name", "value"),
    "relation": ("subject_id object_id type_id start_date end_date", "description date"),
    "event": ("object_id actor_id type_id start_date end_date", "name description date"),
    "object_term_relation": ("object_id term_id", None),
    "user": ("username email", None),
    "donor": ("", None),
    "contact_information": ("actor_id email", "city"),
}
_BEFORE_2_6 = {"function_object": "function", "QubitFunctionObject": "QubitFunction"}
_CLASSES = {
    "function_object": "QubitFunctionObject",
    "actor": "QubitActor",
    "information_object": "QubitInformationObject",
    "term": "QubitTerm",
    "relation": "QubitRelation",
    "event": "QubitEvent",
}
_FIXED_TERMS = {
    111: (40, "Creation"),
    113: (40, "Custody"),
    118: (40, "Accumulation"),
    125: (37, "General note"),
    131: (32, "Corporate body"),
    150: (55, "hierarchical"),
    151: (55, "temporal"),
    152: (55, "family"),
    161: (49, "name access points"),
    162: (61, "hierarchical"),
    163: (61, "temporal"),
    164: (61, "associative"),
    187: (49, "Maintaining repository"),
}


class MariaDB:
    """A server whose files are all in one temporary folder."""

    def __init__(self, folder):
        self.log = folder / "general.log"
        self._numbers = itertools.count()
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        (folder / "tmp").mkdir()
        options = [
            "--no-defaults",
            f"--datadir={folder}/data",
            f"--tmpdir={folder}/tmp",
            f"--user={getpass.getuser()}",
            "--innodb-log-file-size=8M",
            "--innodb-flush-log-at-trx-commit=0",
            "--innodb-file-per-table=0",
            "--debug-no-sync",
        ]
        server = program("mariadbd")
        install = [program("mariadb-install-db"), *options, "--skip-test-db"]
        subprocess.run(
            [*install, "--auth-root-authentication-method=normal"], check=True, capture_output=True
        )
        self._process = subprocess.Popen(
            [
                server,
                *options,
                "--bind-address=127.0.0.1",
                f"--port={self.port}",
                "--socket=mariadb.sock",
                "--skip-name-resolve",
                # As in MySQL 8, where it is the default.
                "--sql-mode=ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE",
                "--general-log",
                f"--general-log-file={self.log}",
                f"--log-error={folder}/error.log",
            ],
            stderr=subprocess.DEVNULL,
        )
        try:
            self._connection = wait_until(lambda: self._connect(folder / "error.log"), 120)
        except BaseException:
            self.stop()
            raise

    def _connect(self, errors):
        assert self._process.poll() is None, errors.read_text()
        if not errors.exists() or "ready for connections" not in errors.read_text():
            return None
        return pymysql.connect(
            host="127.0.0.1", port=self.port, user="root", autocommit=True, sql_mode=""
        )

    def run(self, statement, values=None):
        with self._connection.cursor() as cursor:
            cursor.execute(statement, values)
            return cursor.fetchall()

    def new_name(self, stem):
        return f"{stem}{next(self._numbers)}"

    def login(self, database, tables):
        """Makes a user who has only SELECT on these tables, and returns the name."""
        user = self.new_name("reader")
        self.run("CREATE USER %s@'127.0.0.1' IDENTIFIED BY %s", (user, PASSWORD))
        for table in tables:
            name = table if table == "*" else f"`{table}`"
            self.run(f"GRANT SELECT ON {database}.{name} TO {user}@'127.0.0.1'")
        return user

    def stop(self):
        self._process.kill()
        self._process.wait()


def _declared(column):
    if column.endswith("_id") or column == "lft":
        return f"`{column}` INT, INDEX (`{column}`)"
    if column == "slug":
        return "slug VARCHAR(255) COLLATE utf8mb4_bin UNIQUE"
    return f"`{column}` {'DATE' if column.endswith('_date') else 'TEXT'}"


class AtomSite:
    """A database with AtoM's tables, its roots and its fixed terms. `old` is a release before 2.6."""

    def __init__(self, server, old=False):
        self.server = server
        self.name = server.new_name("atom")
        self.url = f"mysql://127.0.0.1:{server.port}/{self.name}"
        self._renamed = _BEFORE_2_6 if old else {}
        self._ids = itertools.count(1000)
        server.run(f"CREATE DATABASE {self.name} CHARACTER SET utf8mb4")
        for table, (columns, texts) in _TABLES.items():
            own = ["id INT PRIMARY KEY", *map(_declared, columns.split())]
            if texts:
                own.append("source_culture VARCHAR(16)")
                key = "id INT, culture VARCHAR(16), PRIMARY KEY (id, culture)"
                declared = ", ".join(map(_declared, texts.split()))
                server.run(f"CREATE TABLE {self._table(table, '_i18n')} ({key}, {declared})")
            server.run(f"CREATE TABLE {self._table(table)} ({', '.join(own)})")
        self.add("information_object", id=1)
        self.add("actor", id=3)
        self.add("actor", id=6, class_name="QubitRepository")
        for number, (taxonomy, name) in _FIXED_TERMS.items():
            self.add("term", id=number, taxonomy_id=taxonomy, parent_id=110, name=name)

    def _table(self, table, suffix=""):
        return f"{self.name}.`{self._renamed.get(table, table)}{suffix}`"

    def run(self, statement):
        self.server.run(f"USE {self.name}")
        return self.server.run(statement)

    def _insert(self, table, cells):
        columns = ", ".join(f"`{name}`" for name in cells)
        self.server.run(f"INSERT INTO {table} ({columns}) VALUES %s", (tuple(cells.values()),))

    def add(self, table, slug=None, *, id=None, culture="en", class_name=None, **cells):
        """Adds a row and returns its id. A text is in `culture`, or is a dictionary by culture."""
        number = id or next(self._ids)
        if class_name := class_name or _CLASSES.get(table):
            class_name = self._renamed.get(class_name, class_name)
            self._insert(self._table("object"), {"id": number, "class_name": class_name})
        if slug:
            self._insert(self._table("slug"), {"id": number, "object_id": number, "slug": slug})
        own, translations = {"id": number}, {}
        texts = (_TABLES[table][1] or "").split()
        if texts:
            own["source_culture"] = culture
        for column, cell in cells.items():
            if column not in texts:
                own[column] = cell
                continue
            for each, text in (cell if isinstance(cell, dict) else {culture: cell}).items():
                translations.setdefault(each, {"id": number, "culture": each})[column] = text
        self._insert(self._table(table), own)
        for row in translations.values():
            self._insert(self._table(table, "_i18n"), row)
        return number

    def term(self, name, taxonomy=43, **cells):
        return self.add("term", taxonomy_id=taxonomy, name=name, **cells)

    def function(self, slug, identifier=None, name=None, **cells):
        cells |= {"description_identifier": identifier, "authorized_form_of_name": name or slug}
        return self.add("function_object", slug, **cells)

    def actor(self, slug, name=None, **cells):
        return self.add("actor", slug, authorized_form_of_name=name or slug, parent_id=3, **cells)

    def record(self, slug, identifier=None, parent=1, status=160, **cells):
        cells = {"title": slug, "identifier": identifier, "parent_id": parent} | cells
        number = self.add("information_object", slug, **cells)
        self.add("status", object_id=number, type_id=158, status_id=status)
        return number

    def relate(self, subject, target, type_id=None, **cells):
        return self.add("relation", subject_id=subject, object_id=target, type_id=type_id, **cells)

    def event(self, record, actor=None, type_id=111, **cells):
        return self.add("event", object_id=record, actor_id=actor, type_id=type_id, **cells)


@contextmanager
def relay(port, cut_at=None):
    """Passes one connection on to the server. Yields its own port, and all that the server sends.

    It hangs up in the middle of the first answer that has the bytes `cut_at`.
    """
    received = bytearray()

    def pass_on(source, target, kept):
        with suppress(OSError):
            while data := source.recv(65536):
                kept += data
                if kept is received and cut_at and cut_at in received:
                    target.sendall(data.partition(cut_at)[0])
                    break
                target.sendall(data)
        for end in (source, target):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def serve(client):
        with socket.create_connection(("127.0.0.1", port)) as server:
            up = threading.Thread(target=pass_on, args=(client, server, bytearray()), daemon=True)
            up.start()
            pass_on(server, client, received)
            up.join()

    with listener(serve) as own_port:
        yield own_port, received


@contextmanager
def listener(serve):
    """Yields a port on loopback whose first connection is given to `serve`."""

    def accept():
        with listening.accept()[0] as client:
            serve(client)

    with socket.create_server(("127.0.0.1", 0)) as listening:
        thread = threading.Thread(target=accept, daemon=True)
        thread.start()
        yield listening.getsockname()[1]
        thread.join(30)

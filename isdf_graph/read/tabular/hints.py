"""Works out the options that would read a sheet whose headers we do not know."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from isdf_graph.common.text import one_line
from isdf_graph.model.descriptions import Kind
from isdf_graph.read.headers import column
from isdf_graph.read.tabular.other_sheets import words_of
from isdf_graph.read.tabular.table import Row, Table

LIKELY_RELATION = "performed by"
# The words, in a header or in the name of a sheet, that say what it is about.
_SUBJECTS = {
    "functions": re.compile(
        r"\b(?:func[tci]\w*|fonction\w*|funk\w+|funzion\w|activit\w+|actividad\w*|terms?)\b|機能"
    ),
    "agents": re.compile(
        r"\b(?:agenc\w+|agent\w*|bod(?:y|ies)|org|organi[sz]\w+|authorit\w+|provenance|producteurs?"
        r"|collectivites?|entidad\w*|orgaos?|instytucj\w+|urz[ae]d\w*|behorden?|instelling\w*)\b|機関|団体"
    ),
    "records": re.compile(
        r"\b(?:series?|records?|fonds|items?|dossiers?|cote|shelf ?mark|signatur\w*|fondos?|fundos?)\b"
    ),
}
_BODY_NAME = re.compile(
    r"\b(?:department|board|office|minist\w+|council|commiss?ion|committee|authority|agency|bureau"
    r"|branch|direction|conseil|consejo|conselho|departamento|urzad|\w*amt)\b|[省庁局]$"
)
_CODE_WORD = re.compile(
    r"\b(?:id|ident\w+|cod\w+|kod|no|nr|num\w*|ref|reference|key|cote|signatur\w*)$|番号$"
)
_NAME_WORD = re.compile(
    r"\b(?:name|title|label|nom|titre|nombre|titulo|nome|nazwa|tytul|naam|titel)\b"
)


@dataclass(frozen=True)
class _Column:
    """One column of an unknown sheet, as far as its first rows show it.

    `key` is how --column names it, `words` is its header in plain words, and `values` are its
    filled cells.
    """

    position: int
    key: str
    words: str
    values: list[str]

    def is_code(self) -> bool:
        """Returns whether the header speaks of a code."""
        return bool(_CODE_WORD.search(self.words))

    def is_name(self) -> bool:
        """Returns whether the header speaks of a name."""
        return bool(_NAME_WORD.search(self.words))

    def holds_codes(self) -> bool:
        """Returns whether most values are short and have a digit."""
        coded = [value for value in self.values if len(value) < 30 and re.search(r"\d", value)]
        return len(coded) * 2 > len(self.values)

    def holds_words(self) -> bool:
        """Returns whether the values have words in them, and are not codes."""
        return not self.holds_codes() and any(re.search(r"[^\W\d]{2}", v) for v in self.values)

    def is_about(self, kind: str) -> bool:
        """Returns whether the header speaks of “functions”, “agents” or “records”, as asked."""
        return bool(_SUBJECTS[kind].search(self.words))

    def date_field(self) -> str:
        """Returns “start”, “end” or “dates”, if the header ends with a word for one of them.

        Otherwise, or if no value has a digit, it returns an empty string.
        """
        words = self.words.split()
        for start in range(len(words)):
            field = column(" ".join(words[start:]), Kind.AGENT).field
            if field and field.form == "dates":
                return field.name if any(re.search(r"\d", v) for v in self.values) else ""
        return ""


def likely_header(table: Table) -> Row:
    """Returns the row, among the first ten, that has the most filled cells."""
    return max(table.head[:10], key=lambda row: sum(bool(cell.strip()) for cell in row))


def may_be_header(row: Row) -> bool:
    """Returns False for a row with a year or a code in it. The columns then go by number."""
    return not any(re.fullmatch(r"\D{0,6}\d[\d ./-]*", cell.strip()) for cell in row)


def kinds_named(text: str) -> list[str]:
    """Returns the kinds of sheet that a name, such as “Agency list”, speaks of."""
    return [kind for kind, words in _SUBJECTS.items() if words.search(words_of(text))]


class Guess(NamedTuple):
    """The likely kind of a table, if any is, and the likely field of some columns, by position."""

    kind: str
    fields: dict[int, str]


def guess(table: Table, file_name: str, kind: str) -> Guess:
    """Guesses what a table holds. `kind` is the one that the user gave, if any."""
    columns = _columns(table)
    guessed = kind or _likely_kind(columns, table.name, file_name)
    dates: dict[str, _Column] = {}
    for each in reversed(columns):  # Of two columns for one field, the first is kept.
        if field := each.date_field():
            dates[field] = each
    rest = [each for each in columns if not each.date_field()]
    if guessed == "relationships":
        fields = _link_fields(rest)
    else:
        name_field = "title" if guessed in ("records", "resources") else "authorised_name"
        fields = _description_fields(rest, name_field)
    return Guess(guessed, {each.position: field for field, each in (fields | dates).items()})


def hint(table: Table, file_name: str, kind: str) -> str:
    """Returns advice that ends with the options that would probably read the table."""
    guessed, fields = guess(table, file_name, kind)
    options = [f"--kind {guessed or 'functions'}"]
    if guessed == "relationships":
        options.append(f'--default "relation={LIKELY_RELATION}"')
    for each in _columns(table):
        if each.position in fields:
            options.append(f'--column "{each.key}={fields[each.position]}"')
    lead = "It looks like" if guessed else "If it lists functions, it looks like"
    return (
        "Say whether its rows are functions, relationships, agents or records, and what each column "
        f"holds, by its header or its number. {lead} this, as in: {' '.join(options)}"
    )


def _columns(table: Table) -> list[_Column]:
    """Returns the columns under the likeliest header, with their first values."""
    header = likely_header(table)
    rows = table.head[table.head.index(header) + 1 :]
    has_header = may_be_header(header)
    found = []
    for position, cell in enumerate(header):
        name = one_line(cell) if has_header else ""
        values = [one_line(row[position]) for row in rows if position < len(row)]
        key = re.sub(r'["$`\\!]', "", name)
        filled = [*filter(None, values)]
        found.append(_Column(position, key or str(position + 1), words_of(name), filled))
    return found


def _likely_kind(columns: list[_Column], sheet_name: str, file_name: str) -> str:
    """Guesses the kind of sheet from its columns and its names, or returns an empty string."""
    about = {kind: [each for each in columns if each.is_about(kind)] for kind in _SUBJECTS}
    in_names = kinds_named(sheet_name) or kinds_named(file_name)
    first = columns[0]
    is_first_unique = len(set(first.values)) == len(first.values)
    for kind, own in about.items():
        if is_first_unique and first in own and len(own) > 1:
            return kind
    kinds = [kind for kind in _SUBJECTS if about[kind] or kind in in_names]
    if kinds == ["functions", "agents"]:
        return "relationships"
    if kinds:
        return "records" if "records" in kinds else kinds[0]
    names_column = _first(columns, _Column.is_name, _Column.holds_words)
    values = names_column.values if names_column else []
    bodies = [value for value in values if _BODY_NAME.search(words_of(value))]
    return "agents" if len(bodies) * 3 > len(values) else ""


def _first(columns: list[_Column], *tests: Callable[[_Column], bool]) -> _Column | None:
    """Tries each test in turn, and returns the first column that passes one."""
    for test in tests:
        for each in columns:
            if test(each):
                return each
    return None


def _description_fields(columns: list[_Column], name_field: str) -> dict[str, _Column]:
    """Guesses which columns hold the identifier and the name, and returns them by field."""
    code = _first(columns, _Column.is_code, _Column.holds_codes)
    if code is None and len(columns) > 1 and not columns[0].is_name():
        code = columns[0]
    others = [each for each in columns if each is not code]
    name = _first(others, _Column.is_name, _Column.holds_words, bool)
    return {field: each for field, each in (("identifier", code), (name_field, name)) if each}


def _link_fields(columns: list[_Column]) -> dict[str, _Column]:
    """Guesses which columns hold the function and its target, and returns them by field."""
    functions = [each for each in columns if each.is_about("functions")]
    others = [each for each in columns if each not in functions]
    bodies = [each for each in others if each.is_about("agents")]
    found = {
        "function": _first(functions, _Column.is_code, bool) or _first(others[1:], bool),
        "target_identifier": _first(bodies or others[:1], _Column.is_code, _Column.holds_codes),
        "target_name": _first(bodies or others[:1], _Column.holds_words),
    }
    if found["target_name"] is found["target_identifier"]:
        found["target_name"] = _first(bodies[1:], _Column.holds_words)
    return {field: each for field, each in found.items() if each}

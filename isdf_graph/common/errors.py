"""The errors that a user can cause, and so can put right."""


class IsdfError(Exception):
    """Something could not be done. The message says why, and is fit to show as it is."""


class ReadError(IsdfError):
    """A file could not be read. `place` is a row or a line, where one is known."""

    def __init__(self, file: str, cause: str, place: str = "") -> None:
        super().__init__(file, cause, place)
        self.file = file
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        where = f"{self.file}, {self.place}" if self.place else self.file
        return f"{where}: {self.cause}"


class UnknownFormatError(ReadError):
    """A file is of no kind that we read. In a folder, such a file is skipped."""


class StoreError(IsdfError):
    """A store is missing, damaged, too new or cannot be written."""


class QueryError(IsdfError):
    """A query or a question is malformed, or is refused.

    Where a name is unknown or ambiguous, `options` has the IRIs of what may have been meant.
    """

    options: tuple[str, ...] = ()


class QuerySyntaxError(QueryError):
    """A query is not SPARQL. Lines and columns count from 1."""

    def __init__(self, message: str, line: int, column: int) -> None:
        super().__init__(message, line, column)
        self.line = line
        self.column = column

    def __str__(self) -> str:
        return f"Syntax error at line {self.line}, column {self.column}: {self.args[0]}"


class NotFoundError(QueryError):
    """A question names something that the graph does not have."""

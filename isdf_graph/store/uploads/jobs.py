"""What is recorded about one upload: its files, how to read them, and how far it has come."""

from typing import Literal

from msgspec import Struct

from isdf_graph.common.messages import Message, message_of
from isdf_graph.dates import DateOrder
from isdf_graph.model.descriptions import Options
from isdf_graph.read.tabular.samples import Sample
from isdf_graph.store import inputs
from isdf_graph.store.importing import Choices

# An upload is `interrupted` if it was `preparing` or `landing` when its process ended.
State = Literal["preparing", "needs_columns", "ready", "landing", "landed", "failed", "interrupted"]
WORKING: tuple[State, ...] = ("preparing", "landing")
SheetKind = Literal["functions", "relationships", "agents", "records", "resources", ""]


class FileOptions(Struct, forbid_unknown_fields=True, omit_defaults=True):
    """How to read one file, as in `ReadOptions`. What is None stays as the source had it.

    `replaces` is the path of the source or archive that the file replaces, or is empty if it is a new
    one. By default it replaces the one that has its name.
    """

    sheet: list[str] | None = None
    kind: SheetKind | None = None
    columns: dict[str, str] | None = None
    defaults: dict[str, str] | None = None
    replaces: str | None = None
    leave_out: bool = False

    def choices(self) -> Choices:
        """Returns the options that are given, and raises IsdfError for one that cannot be used."""
        return inputs.choices(
            {
                "sheet": self.sheet,
                "kind": self.kind,
                "columns": self.columns,
                "defaults": self.defaults,
            }
        )


class UploadOptions(Struct, forbid_unknown_fields=True, omit_defaults=True):
    """How to read all the files. `files` has the options of single ones, by name."""

    scope: str | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None
    function_type: str | None = None
    files: dict[str, FileOptions] = {}

    def of_file(self, name: str) -> FileOptions:
        return self.files.get(name) or FileOptions()

    def choices(self) -> Choices:
        return inputs.choices(
            {
                "scope": self.scope,
                "date_order": self.date_order,
                "encoding": self.encoding,
                "function_type": self.function_type,
            }
        )


class SheetFile(Struct):
    """A file that has sheets. `options` are those that it is read with.

    It `needs_columns` if we know none of its sheets. In an archive, such a file is only skipped.
    """

    name: str
    samples: list[Sample]
    options: Options
    needs_columns: bool
    in_archive: bool


class Fault(Struct):
    """An error, in a form that can still be translated."""

    template: str
    values: dict[str, str]

    @classmethod
    def of(cls, error: Exception) -> "Fault":
        said = message_of(error)
        if isinstance(said, Message):
            return cls(said.template, {name: str(value) for name, value in said.values.items()})
        return cls("%(text)s", {"text": said})

    def text(self) -> Message:
        made = Message(self.template % self.values)
        made.template, made.values = self.template, self.values
        return made


class Job(Struct):
    """`names` are those of the files, or else of the sources to remove, whose paths are `leaving`.

    `version` counts the previews. `revision` and `stamp` are those that the landing was about to
    commit. `has_changed` says that the store had changed so that the preview must be seen again.
    """

    author: str
    time: str
    names: list[str]
    options: UploadOptions
    leaving: list[str] = []
    state: State = "preparing"
    version: int = 0
    fault: Fault | None = None
    has_changed: bool = False
    confirmed_by: str = ""
    revision: int | None = None
    stamp: str = ""


class Work(Struct):
    """The step that a process is at, and the share of its work that is done, from 0 to 1."""

    step: str = ""
    share: float = 0.0

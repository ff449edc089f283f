"""One small archive in several formats, and ways to look at what edits have made of it."""

from helpers import TURTLE, column

SHEET = """identifier,type,authorised_name,dates,history,legislation,part_of,performed_by
F1,Function,Water,1900-,,,,
F2,Activity,Dams,1910-1950,Built dams.,Act A|Act B,F1,Water Board
F3,Function,Land,1900-,,,,
F4,Function,Roads,1900-,,,,
"""
YAML = """
functions:
  - {identifier: F1, type: Function, authorised_name: Water}
  - identifier: F2
    type: Activity
    authorised_name: Dams
    dates: 1910-1950
    history: Built dams.
    legislation: [Act A, Act B]
    part_of: F1
  - {identifier: F3, type: Function, authorised_name: Land}
  - {identifier: F4, type: Function, authorised_name: Roads}
"""
RDF = f"""{TURTLE}
:F1 a isdf:Function ; isdf:identifier "F1" ; isdf:functionType term:function ; isdf:authorisedName "Water" .
:F2 a isdf:Activity ; isdf:identifier "F2" ; isdf:functionType term:activity ; isdf:authorisedName "Dams" ; isdf:period [ isdf:dateText "1910-1950" ] ; isdf:history "Built dams." ; isdf:legislation "Act A", "Act B" ; isdf:partOf :F1 .
:F3 a isdf:Function ; isdf:identifier "F3" ; isdf:functionType term:function ; isdf:authorisedName "Land" .
:F4 a isdf:Function ; isdf:identifier "F4" ; isdf:functionType term:function ; isdf:authorisedName "Roads" .
"""
FILES = {"f.csv": SHEET, "f.yaml": YAML, "f.ttl": RDF}
# How each file says that F2 is part of something.
PARENT = {"f.csv": "Act B,{}", "f.yaml": "part_of: {}", "f.ttl": "isdf:partOf :{}"}


class Archive:
    """A store with one file, which a test changes and imports again."""

    def __init__(self, store, write, name, text):
        self.store, self.name, self.text, self._write = store, name, text, write
        self.change("", "")

    def change(self, old, new):
        assert old in self.text
        self.text = self.text.replace(old, new)
        self.store.add([self._write(self.name, self.text)], validate=False)

    def move_f2(self, old, new):
        self.change(*(PARENT[self.name].format(each) for each in (old, new)))

    def drop_f4(self):
        self.change(next(line for line in self.text.splitlines(True) if "Roads" in line), "")


def values(store, identifier, path):
    return column(store, f'SELECT ?v {{ ?x isdf:identifier "{identifier}" ; {path} ?v }}')


def conflicts(store):
    return [(each.field, each.edited, each.in_file) for each in store.conflicts()]


def edits_left(store):
    with store._folder.reading() as tables:
        return tables.database.value("SELECT count(*) FROM edited")

"""Changes some of a store's settings, and keeps the rest of its `isdf.toml` as it is."""

from collections.abc import Mapping

import tomlkit

from isdf_graph.common.settings import SETTINGS_FILE, Settings, parse_settings
from isdf_graph.store.disk import sync
from isdf_graph.store.folder import Folder


def change_settings(folder: Folder, values: Mapping[str, object]) -> Settings:
    """Writes new values, if they are all valid. The graph is built again if they call for that."""
    path = folder.path / SETTINGS_FILE
    with folder.changing("", "", checks=False):
        present, document = folder.settings(), tomlkit.parse(folder.settings_text())
        for name, value in values.items():
            if getattr(present, name) != value:
                document[name] = value
        text = tomlkit.dumps(document)
        settings = parse_settings(text, path)
        draft = path.with_suffix(".new")
        draft.write_text(text, encoding="utf-8")
        sync(draft)
        draft.replace(path)
    # This builds any new edition, and gives the catalogue its copy of the settings.
    with folder.changing("", "", checks=False):
        return settings

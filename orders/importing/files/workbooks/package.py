"""Find the parts of an xlsx or xlsb file, which is a zip archive whose parts name each other."""

import posixpath
from typing import IO, NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile


class Link(NamedTuple):
    kind: str  # such as "worksheet" or "styles"
    path: str


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        # Some programs write backslashes, or spell a name in two ways.
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

        roots = [link for link in self._links_from("").values() if link.kind == "officeDocument"]
        self.workbook = roots[0].path if roots else "xl/workbook.xml"
        self.links = self._links_from(self.workbook)

    def open(self, path: str) -> IO[bytes]:
        return self._archive.open(self._names[path.lower()])

    def shared_part(self, kind: str) -> IO[bytes] | None:
        """The workbook's "styles" or "sharedStrings", if it has them."""
        paths = [link.path for link in self.links.values() if link.kind == kind]
        usual_path = f"xl/{kind}{posixpath.splitext(self.workbook)[1]}"

        for path in [*paths, usual_path]:
            if path.lower() in self._names:
                return self.open(path)
        return None

    def tables_of(self, sheet_path: str) -> list[IO[bytes]]:
        """The ranges of a sheet that are formatted as tables. Each keeps its own filter."""
        paths = [
            link.path for link in self._links_from(sheet_path).values() if link.kind == "table"
        ]
        return [self.open(path) for path in paths if path.lower() in self._names]

    def _links_from(self, part: str) -> dict[str, Link]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing.lower() not in self._names:
            return {}

        links = {}
        for link in ElementTree.parse(self.open(listing)).getroot():
            target = posixpath.join(folder, link.get("Target", "").replace("\\", "/"))
            kind = posixpath.basename(link.get("Type", ""))
            links[link.get("Id", "")] = Link(kind, posixpath.normpath(target).lstrip("/"))
        return links

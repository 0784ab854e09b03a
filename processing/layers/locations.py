"""Where a layer is stored, from any of the ways in which QGIS writes that down."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsDataSourceUri, QgsMapLayer, QgsProviderRegistry

from .ogr_files import table_names

SHAPEFILE_SUFFIXES = (".shp", ".dbf", ".shx", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx")


@dataclass(frozen=True)
class Location:
    """A file or a database (`provider` is then its QGIS provider), and a table in it if named.

    Where no table is named, QGIS opens the one at `position`. A layer in memory has no `path`.
    """

    path: str
    table: str = ""
    provider: str = "ogr"
    schema: str = ""
    position: int = 0

    @staticmethod
    def of(text: str) -> Location:
        """From a parameter's value: a path, or a provider's name and its address."""
        return Location._decoded(*provider_and_address(text))

    @staticmethod
    def of_layer(layer: QgsMapLayer) -> Location:
        return Location._decoded(layer.providerType(), layer.source())

    @staticmethod
    def _decoded(provider: str, address: str) -> Location:
        uri = QgsDataSourceUri(address)
        if provider == "ogr" and address.startswith("dbname="):
            return Location(uri.database(), uri.table())
        parts = address_parts(provider, address)
        if "path" in parts:
            position = parts.get("layerId", 0)
            return Location(parts["path"], parts.get("layerName", ""), position=position)
        if "table" in parts:
            return Location(uri.connectionInfo(False), uri.table(), provider, uri.schema())
        return Location("")

    @property
    def is_file(self) -> bool:
        return self.provider == "ogr" and bool(self.path)

    @property
    def is_whole_file(self) -> bool:
        return self.is_file and not self.table

    @property
    def suffix(self) -> str:
        """A file's extension in lower case; empty for a database."""
        return Path(self.path).suffix.lower() if self.is_file else ""

    def overwrites(self, other: Location) -> bool:
        """Whether writing here would destroy what is stored at `other`."""
        if self.provider != other.provider or not self.path or not other.path:
            return False
        if not self.is_file:
            # One server goes by many names, so the host is not compared.
            databases = {QgsDataSourceUri(one.path).database() for one in (self, other)} - {""}
            same_schema = (self.schema or "public") == (other.schema or "public")
            return len(databases) <= 1 and same_schema and self.table == other.table
        ours, theirs = Path(self.path), Path(other.path)
        if self.suffix in SHAPEFILE_SUFFIXES and other.suffix in SHAPEFILE_SUFFIXES:
            return same_file(ours.with_suffix(theirs.suffix), theirs)
        return same_file(ours, theirs) and (
            not self.table or self.table.casefold() == other.opened_table().casefold()
        )

    def opened_table(self) -> str:
        if self.table:
            return self.table
        names = table_names(self.path)[self.position :]
        return names[0] if names else Path(self.path).stem


def provider_and_address(text: str) -> tuple[str, str]:
    """Processing writes `postgres://address` or `postgis:address`, and a path as it is."""
    if text.startswith("file:"):
        return "delimitedtext", text
    prefix, colon, address = text.partition(":")
    provider = "postgres" if prefix == "postgis" else prefix
    if colon and provider in QgsProviderRegistry.instance().providerList():
        return provider, address.removeprefix("//")
    return "ogr", text


def address_parts(provider: str, address: str) -> dict[str, Any]:
    """What the provider finds in an address, less the parts that are empty."""
    parts = QgsProviderRegistry.instance().decodeUri(provider, address)
    return {key: value for key, value in parts.items() if value}


def same_file(one: Path, other: Path) -> bool:
    """Whether two paths, which need not exist, lead to one file."""
    try:
        return one.samefile(other)
    except OSError:
        # Unlike Path.resolve, this accepts a name that Windows forbids.
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))

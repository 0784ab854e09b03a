"""Outputs that go to PostGIS: each is a table of its own until one transaction renames them."""

from __future__ import annotations

import uuid
from contextlib import suppress

from qgis.core import (
    QgsDataSourceUri,
    QgsException,
    QgsProviderConnectionException,
    QgsProviderRegistry,
)

from ....core.i18n import tr
from ....core.layer import Layer
from ....core.monitor import Monitor
from ..dressing import STYLE_NAME, open_output, warn_unstyled
from ..locations import provider_and_address
from ..ogr_files import quoted
from ..zones import utc_fields
from .destination import Destination


class Server:
    """A run's outputs to one database."""

    def __init__(self, connection: str) -> None:
        provider = QgsProviderRegistry.instance().providerMetadata("postgres")
        self._connection = provider.createConnection(connection, {})
        # Another session's open transaction would otherwise hold the run for ever.
        self._changes = ["SET LOCAL lock_timeout = '30s'"]
        self._tidying: list[str] = []

    def stage(self, output: Destination, layer: Layer, monitor: Monitor) -> None:
        uri = QgsDataSourceUri(provider_and_address(output.text)[1])
        schema, table = uri.schema() or self._run("SELECT current_schema()")[0][0], uri.table()
        name = f"blackspot_{uuid.uuid4().hex[:12]}"
        key = "blackspot_row" if output.appends else uri.keyColumn()
        uri.setDataSource(schema, name, uri.geometryColumn(), "", key)
        address, new = f"postgres://{uri.uri(False)}", _name(schema, name)
        self._tidying.append(f"DROP TABLE IF EXISTS {new}")
        output.write(layer, address, monitor)
        # QGIS sends a table its last rows as the sink closes, and keeps any failure to itself.
        if int(self._run("SELECT count(*) FROM", new)[0][0]) < len(layer):
            raise OSError(tr("The database refused some rows"))
        for field in set(utc_fields(layer)).intersection(open_output(address).fields().names()):
            zoned = f"TYPE timestamptz USING {_name(field)}::timestamp AT TIME ZONE 'UTC'"
            self._run("ALTER TABLE", new, "ALTER", _name(field), zoned)
        if output.appends:
            self._changes.append(self._insertion(output, address, new, _name(schema, table), key))
        else:
            self._changes.append(f"DROP TABLE IF EXISTS {_name(schema, table)}")
            self._changes.append(f"ALTER TABLE {new} RENAME TO {_name(table)}")
            if output.dressing.save_in_database(address):
                self._move_style(schema, name, table)
            else:
                warn_unstyled(table, monitor)
        # A rehearsal finds a view or a constraint in the way, before anything else is replaced.
        self._run("; ".join([*self._changes, "ROLLBACK"]))

    def commit(self) -> None:
        """PostgreSQL runs statements that are sent together as one transaction."""
        self._run("; ".join(self._changes))

    def close(self) -> None:
        for statement in self._tidying:
            with suppress(OSError):
                self._run(statement)

    def _insertion(self, output: Destination, address: str, new: str, old: str, key: str) -> str:
        # The cast is to the type without its width, so that a long text is refused and not cut.
        query = "SELECT attname::text, format_type(atttypid, -1) FROM pg_attribute WHERE attrelid ="
        types = dict(map(tuple, self._run(query, f"{_text(old)}::regclass")))
        names = [name for name in open_output(address).fields().names() if name != key]
        pairs = {_name(name): f"{_name(name)}::{types[name]}" for name in names}
        staged, target = (
            QgsDataSourceUri(layer.source()).geometryColumn()
            for layer in (open_output(address), output.open_target())
        )
        if staged and target:
            pairs[_name(target)] = _name(staged)
        words = ["INSERT INTO", old, f"({', '.join(pairs)})", "SELECT", ", ".join(pairs.values())]
        return " ".join([*words, "FROM", new, "ORDER BY", _name(key)])

    def _move_style(self, schema: str, staged: str, table: str) -> None:
        of_schema = f"WHERE f_table_schema = {_text(schema)}"
        new, old = (f"{of_schema} AND f_table_name = {_text(one)}" for one in (staged, table))
        update, delete = "UPDATE layer_styles SET", "DELETE FROM layer_styles"
        self._changes += [
            f"{delete} {old} AND stylename = {_text(STYLE_NAME)}",
            f"{update} useasdefault = false {old}",
            f"{update} f_table_name = {_text(table)} {new}",
        ]
        self._tidying.append(f"{delete} {new}")

    def _run(self, *words: str) -> list[list]:
        try:
            return self._connection.executeSql(" ".join(words))
        except (QgsProviderConnectionException, QgsException) as error:
            # The server's own words follow our statement, which would mean nothing to a user.
            raise OSError(" ".join(str(error).rpartition("ERROR:")[2].split())) from error


def _name(*parts: str) -> str:
    return ".".join(map(quoted, parts))


def _text(value: str) -> str:
    return "E'" + value.replace("\\", "\\\\").replace("'", "''") + "'"

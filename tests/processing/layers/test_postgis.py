"""PostGIS as input and output, against a server that lives only as long as these tests."""

import itertools
import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest
from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from blackspot.tests.processing.layers.files import (
    COUNTS,
    TIMES,
    AtEachCheck,
    appending,
    shapes_of,
    values_of,
    write_file,
)
from blackspot.tests.processing.layers.test_outputs import CancelsWhileWriting, is_dressed

SCHEMA = """
CREATE SCHEMA "Sécurité";
CREATE TABLE roads (
    id serial PRIMARY KEY, crashes int NOT NULL, predicted numeric(8, 3), k float8, years int2,
    "Name" varchar(20) UNIQUE, big int8, lit bool, day date, moment timestamp, clock time,
    geom geometry(LineString, 32637)
);
INSERT INTO roads VALUES
    (1, 9, 3, 0.5, 3, 'መቐለ ''é''', 9007199254740993, true, '2020-02-29', '2020-01-02 03:04:05',
     '01:02:03', 'SRID=32637;LINESTRING (500000 1000000, 501000 1000000)'),
    (2, 0, 2, 0.5, 3, NULL, NULL, NULL, NULL, NULL, NULL,
     'SRID=32637;LINESTRING (501000 1000000, 502000 1000000)'),
    (3, 4, 4, 0.5, 3, '', 0, false, '1960-01-02', '2021-07-01 00:00:00', '00:00:00',
     'SRID=32637;LINESTRING (502000 1000000, 503000 1000000)');
"""
FIELDS = ("id", "crashes", "predicted", "Name", "big", "lit", "day", "moment")


@pytest.fixture(scope="module")
def server(plugin):
    """The connection's text."""
    programs = sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"))
    control = programs[-1] if programs else shutil.which("pg_ctl")
    if control is None:
        pytest.skip("PostgreSQL is not installed; `make setup` installs it")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    # PostgreSQL refuses to run as root, and no other user can enter pytest's own folder.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        password = secrets.token_hex(8)
        Path(folder, "password").write_text(password, encoding="utf-8")

        def pg_ctl(*arguments):
            command = [control, "--pgdata=data", "--silent", *arguments]
            subprocess.run(command, cwd=folder, user=user, check=True, timeout=120)

        pg_ctl("init", "-o", "-U tester -A md5 --pwfile=password -E UTF8 --no-locale --no-sync")
        pg_ctl("start", "--log=log", "-o", f"-h 127.0.0.1 -p {port} -k '' -F -c timezone=UTC")
        try:
            text = f"dbname='postgres' host=127.0.0.1 port={port} user='tester' "
            text += f"password='{password}' sslmode=disable"
            # QGIS notes the version of PostGIS as it connects, so that must be there first.
            psql = [Path(control).with_name("psql"), "--quiet", text]
            subprocess.run([*psql, "--command=CREATE EXTENSION postgis"], check=True, timeout=120)
            sql(text, SCHEMA)
            yield text
        finally:
            pg_ctl("stop", "--mode=immediate")


def sql(server, statement):
    provider = QgsProviderRegistry.instance().providerMetadata("postgres")
    return provider.createConnection(server, {}).executeSql(statement)


def table(server, name, schema="public"):
    return f'{server} table="{schema}"."{name}" (geom)'


def opened(uri):
    layer = QgsVectorLayer(uri, "table", "postgres")
    assert layer.isValid()
    return layer


def test_from_postgis_to_a_file(run, server, tmp_path):
    roads = opened(table(server, "roads"))
    output = run("empiricalbayes", INPUT=roads, OUTPUT=tmp_path / "a.gpkg")["OUTPUT"]
    for name in FIELDS:
        assert values_of(output, name) == values_of(roads, name), name
    assert values_of(output, "expected") == pytest.approx([6.6, 1.0, 4.0])
    assert shapes_of(output) == shapes_of(roads)


@pytest.mark.parametrize("prefix", ["postgis:", "postgres://"])
def test_from_postgis_to_postgis_twice_and_onwards(run, server, prefix):
    roads, place = opened(table(server, "roads")), table(server, "Classé", "Sécurité")
    roads.setCustomProperty("blackspot/note", prefix)
    for top in (1, 2):
        assert run("empiricalbayes", INPUT=roads, OUTPUT=prefix + place, TOP=top).warnings == ""
    output = opened(place)
    for name in (*FIELDS, "clock"):
        assert values_of(output, name) == values_of(roads, name), name
    assert shapes_of(output) == shapes_of(roads)
    assert output.crs().authid() == "EPSG:32637"
    assert is_dressed(output)
    onwards = run("empiricalbayes", INPUT=f"postgres://{place}")["OUTPUT"]
    assert onwards.customProperty("blackspot/note") == prefix


def test_sections_with_chainage_from_a_file_to_postgis(run, server, tmp_path):
    roads = write_file(tmp_path / "a.gpkg", COUNTS)
    run("segmentroutes", INPUT=roads, LENGTH=0.5, OUTPUT=f"postgis:{table(server, 'cut')}")
    first = sql(server, "SELECT ST_M(ST_EndPoint(ST_GeometryN(ST_Multi(geom), 1))) FROM cut")[0]
    assert first == [pytest.approx(0.5)]
    total = sql(server, "SELECT sum(length_km), sum(ST_Length(geom)) FROM cut")[0]
    assert total == pytest.approx([3 / 0.9996, 3000])


def test_a_filter_and_a_selection(run, server):
    roads = opened(f"{table(server, 'roads')} sql=crashes > 0")
    assert values_of(run("empiricalbayes", INPUT=roads)["OUTPUT"], "crashes") == [9, 4]
    QgsProject.instance().addMapLayer(roads)
    roads.selectByExpression("crashes = 4")
    output = run("empiricalbayes", INPUT=QgsProcessingFeatureSourceDefinition(roads.id(), True))
    QgsProject.instance().clear()
    assert values_of(output["OUTPUT"], "crashes") == [4]


def test_the_input_table_is_never_overwritten(run, server):
    place = table(server, "roads")
    with pytest.raises(QgsProcessingException, match="would overwrite 'roads'"):
        run("empiricalbayes", INPUT=opened(place), OUTPUT=f"postgis:{place}")
    assert "rank" not in opened(place).fields().names()


def test_a_cancelled_run_leaves_no_table(run, server):
    roads, place = opened(table(server, "roads")), f"postgis:{table(server, 'stopped')}"
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("empiricalbayes", CancelsWhileWriting(), INPUT=roads, OUTPUT=place)
    assert sql(server, "SELECT count(*) FROM pg_tables WHERE tablename = 'stopped'") == [[0]]


def test_rows_that_the_server_refuses_are_an_error(run, server, tmp_path):
    # A GeoPackage does not enforce a field's width, and PostgreSQL does.
    changes = ["ALTER TABLE roads ADD code TEXT(2)", "UPDATE roads SET code = 'too long'"]
    roads = write_file(tmp_path / "a.gpkg", COUNTS, sql=changes)
    with pytest.raises(QgsProcessingException, match="OUTPUT could not be written"):
        run("empiricalbayes", INPUT=roads, OUTPUT=f"postgis:{table(server, 'refused')}")
    assert sql(server, "SELECT count(*) FROM pg_tables WHERE tablename = 'refused'") == [[0]]


def test_an_error_does_not_show_the_password(run, server, tmp_path):
    roads, place = write_file(tmp_path / "a.gpkg", COUNTS), table(server, "x", "missing")
    with pytest.raises(QgsProcessingException, match="OUTPUT could not be written") as caught:
        run("empiricalbayes", INPUT=roads, OUTPUT=f"postgis:{place}")
    assert server.split("password='")[1][:16] not in str(caught.value)


def everything(server, name):
    """A table's rows, the names of all tables, and all styles."""
    return [
        sql(server, f"SELECT {name}::text FROM {name} ORDER BY 1"),
        sql(server, "SELECT tablename::text FROM pg_tables ORDER BY 1"),
        sql(server, "SELECT layer_styles::text FROM layer_styles ORDER BY 1"),
    ]


@pytest.mark.parametrize("appends", [False, True])
def test_a_rerun_cancelled_at_any_moment_leaves_the_earlier_table(run, server, tmp_path, appends):
    roads, place = write_file(tmp_path / "a.gpkg", COUNTS), f"postgis:{table(server, 'kept')}"
    run("segmentroutes", INPUT=roads, OUTPUT=place)
    earlier = everything(server, "kept")
    given = {"INPUT": roads, "LENGTH": 0.5, "PROBLEMS": f"postgis:{table(server, 'faults')}"}
    given["OUTPUT"] = appending(place, to_km="to_km") if appends else place
    for moment in itertools.count(1):
        try:
            run("segmentroutes", AtEachCheck(moment.__le__), **given)
            break
        except QgsProcessingException as error:
            assert "Cancelled" in str(error)
        assert everything(server, "kept") == earlier
    assert moment > 3
    assert sql(server, "SELECT count(*) FROM kept") == [[9 if appends else 6]]
    sql(server, "DROP TABLE kept, faults")


def test_a_table_that_cannot_be_replaced_keeps_the_other_outputs_as_they_were(
    run, server, tmp_path
):
    roads = write_file(tmp_path / "a.gpkg", COUNTS)
    places = {"OUTPUT": tmp_path / "b.csv", "PROBLEMS": f"postgis:{table(server, 'viewed')}"}
    run("segmentroutes", INPUT=roads, **places)
    sql(server, "CREATE VIEW looking AS SELECT * FROM viewed")
    earlier = everything(server, "viewed"), places["OUTPUT"].read_bytes()
    with pytest.raises(QgsProcessingException, match=r"PROBLEMS could not.*view looking depends"):
        run("segmentroutes", INPUT=roads, LENGTH=0.5, **places)
    assert (everything(server, "viewed"), places["OUTPUT"].read_bytes()) == earlier


def test_appending_adds_every_row_or_none(run, server, tmp_path):
    columns = "id serial PRIMARY KEY, n int CHECK (n < 10), code char(3), who text DEFAULT 'us'"
    sql(server, f"CREATE TABLE log ({columns}, geom geometry(MultiLineString, 4326))")
    output = appending(f"postgres://{table(server, 'log')}", id="fid", n="crashes", code="code")
    roads = write_file(tmp_path / "a.gpkg", {**COUNTS, "code:text": ["A1", None, "B12"]})
    for _ in range(2):
        run("empiricalbayes", INPUT=roads, OUTPUT=output)
    rows = "SELECT n, coalesce(code::text, ''), who, round(ST_XMin(geom)) FROM log ORDER BY id"
    expected = [[9, "A1", "us", 39], [0, "", "us", 39], [4, "B12", "us", 39]] * 2
    assert sql(server, rows) == expected
    for at, wrong in enumerate([{"crashes:int": [1, 2, 10]}, {"code:text": ["a", "b", "four"]}]):
        roads = write_file(tmp_path / f"{at}.gpkg", {**COUNTS, "code:text": ["a"] * 3, **wrong})
        with pytest.raises(QgsProcessingException, match="Nothing was changed"):
            run("empiricalbayes", INPUT=roads, OUTPUT=output)
        assert sql(server, rows) == expected


def test_clock_times_survive_and_utc_stays_utc(run, server, tmp_path):
    source = write_file(tmp_path / "a.geojson", {**COUNTS, **TIMES})
    output = "postgres://" + table(server, "times")
    run("empiricalbayes", INPUT=source, OUTPUT=output)
    query = "SELECT plain::text, skipped::text, (utc AT TIME ZONE 'UTC')::text FROM times LIMIT 1"
    assert sql(server, query) == [
        ["2021-03-01 19:30:00", "2009-04-15 00:30:00", "2021-03-01 16:30:00"]
    ]
    for name, in_utc in (("plain", False), ("utc", True)):
        results = run("crashprofile", CRASHES=opened(table(server, "times")), DATE_FIELD=name)
        assert ("in UTC" in results.warnings) == in_utc

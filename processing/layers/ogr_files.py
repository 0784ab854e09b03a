"""Opening a layer's file with GDAL itself, leaving GDAL's global settings as they are."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr


@contextmanager
def quiet_gdal(raising: bool = True) -> Iterator[None]:
    """A block in which GDAL logs nothing. It fails by a `RuntimeError` or by what it returns.

    Some calls report an error and yet succeed. Without `raising`, those go on where GDAL allows.
    """
    with ExitStack() as stack:
        # From 3.7 GDAL warns unless told whether to raise, and can be told for one thread.
        for module in (gdal, ogr):
            if hasattr(module, "ExceptionMgr"):
                stack.enter_context(module.ExceptionMgr(useExceptions=raising))
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        stack.callback(gdal.PopErrorHandler)
        yield


@contextmanager
def gdal_option(name: str, value: str) -> Iterator[None]:
    """A block in which the option holds, for this thread alone."""
    gdal.SetThreadLocalConfigOption(name, value)
    try:
        yield
    finally:
        gdal.SetThreadLocalConfigOption(name, None)


def open_for_reading(path: str, *options: str) -> Any:
    """The dataset, or None. The file stays open until the dataset is dropped."""
    if not Path(path).exists():
        return None
    try:
        return gdal.OpenEx(path, gdal.OF_VECTOR | gdal.OF_READONLY, open_options=list(options))
    except RuntimeError:
        return None


def first_value(dataset: Any, statement: str) -> Any:
    """Runs a statement, and gives the first value of its result, or None."""
    result = dataset.ExecuteSQL(statement)
    if result is None:
        return None
    try:
        row = result.GetNextFeature()
        return None if row is None else row.GetField(0)
    finally:
        dataset.ReleaseResultSet(result)


def quoted(name: str) -> str:
    """A table's or a field's name, for SQL."""
    return '"' + name.replace('"', '""') + '"'


def dataset_files(path: str) -> list[Path]:
    with quiet_gdal(raising=False):
        dataset = open_for_reading(path)
        return [] if dataset is None else list(map(Path, dataset.GetFileList() or ()))


def table_names(path: str) -> list[str]:
    """The layers in a file, in the order in which QGIS numbers them."""
    with quiet_gdal(raising=False):
        dataset = open_for_reading(path)
        count = 0 if dataset is None else dataset.GetLayerCount()
        return [dataset.GetLayer(position).GetName() for position in range(count)]

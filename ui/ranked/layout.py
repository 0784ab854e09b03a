"""A print layout of the ranking: map, legend, scale bar and the top sections, on A4."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsLayoutFrame,
    QgsLayoutItemAttributeTable,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutTable,
    QgsLayoutTableColumn,
    QgsLayoutTableStyle,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapSettings,
    QgsPrintLayout,
    QgsProject,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor

from ...core.i18n import tr
from ...core.reports.charts import GREY, INK
from ...core.reports.map_chart import scale_length
from ...core.reports.ranked import in_miles
from ...core.tables import usual_names
from ...core.units import KM_PER_MILE
from ...processing.layers.columns import REAL, kind_of
from ...processing.styles.ranking import is_rank
from .ranking import Ranking

TOP_SECTIONS = 10

# Left, top, width and height in millimetres, on a landscape page of 297 by 210.
_TITLE = QRectF(12, 8, 273, 9)
_SUBTITLE = QRectF(12, 17, 273, 6)
_MAP = QRectF(12, 24, 198, 109)
_LEGEND = QRectF(212, 24, 73, 90)
_SCALE_BAR = QRectF(214, 121, 70, 12)
_TABLE = QRectF(12, 137, 273, 66)
_WIDEST_SEGMENT_MM = 26
_WIDEST_LOCAL_GRID_DEG = 60
_AROUND_A_POINT_M = 1000.0
_TABLE_POINTS = (8, 7.5, 7, 6.5, 6, 5.5)
_FIGURES = ("length_km", "crashes", "predicted", "pfi")
_FIGURES_OF_RANK = ("pfi_km_yr", "rank_lo", "rank_hi")


def add_layout(ranking: Ranking, view: QgsMapSettings, measure: str) -> QgsPrintLayout:
    """Adds the layout to the project. Its table lists the worst by `measure`, and stays live."""
    layer, project = ranking.layer, QgsProject.instance()
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    title = tr("The worst road sections")
    taken = {other.name() for other in project.layoutManager().layouts()}
    names = (title, *(f"{title} ({number})" for number in range(2, len(taken) + 2)))
    layout.setName(next(name for name in names if name not in taken))

    subtitle = tr("{layer}, {count:,} sections. Ordered by: {measure}.").format(
        layer=layer.name(), count=len(ranking.frame), measure=ranking.headings[measure]
    )
    for text, place, style in (
        (title, _TITLE, _text_format(17, bold=True)),
        (subtitle, _SUBTITLE, _text_format(9)),
    ):
        label = QgsLayoutItemLabel(layout)
        label.setText(_literal(text))
        _set_text(label, style)
        _place(layout, label, place)
    frame = _TABLE
    if layer.isSpatial():
        map_item = _add_map(layout, layer, view)
        _add_legend(layout, layer, map_item)
        _add_scale_bar(layout, map_item, in_miles(ranking.frame))
    else:
        frame = _TABLE.translated(0, _MAP.top() - _TABLE.top())
    _add_table(layout, layer, _headings(ranking, measure), measure, frame)
    project.layoutManager().addLayout(layout)
    return layout


def _headings(ranking: Ranking, measure: str) -> dict[str, str]:
    """As many fields as the page has room for."""
    table = ranking.table
    name = table.guess(*usual_names.LABEL)
    wanted = [*([name] if name else ["route", "from_km"]), *_FIGURES]
    wanted += _FIGURES_OF_RANK if measure == table.find("rank") else ["rank"]
    return {key: ranking.headings[key] for key in (measure, *filter(None, map(table.find, wanted)))}


def _add_map(layout: QgsPrintLayout, layer: QgsVectorLayer, view: QgsMapSettings) -> Any:
    item = QgsLayoutItemMap(layout)
    _place(layout, item, _MAP)
    view = _true_to_scale(view, layer)
    item.setCrs(view.destinationCrs())
    if layer not in view.layers():
        item.setLayers([layer, *view.layers()])
        item.setKeepLayerSet(True)
    extent = view.layerExtentToOutputExtent(layer, layer.extent())
    # Labels need more room at the sides.
    size = max(extent.width(), extent.height()) or _AROUND_A_POINT_M
    extent.grow(0.04 * size)
    extent.setXMinimum(extent.xMinimum() - 0.12 * size)
    extent.setXMaximum(extent.xMaximum() + 0.12 * size)
    item.zoomToExtent(extent)
    item.setFrameEnabled(True)
    item.setFrameStrokeColor(QColor(GREY))
    return item


def _true_to_scale(view: QgsMapSettings, layer: QgsVectorLayer) -> QgsMapSettings:
    """The view, on a grid centred on the layer if it is in degrees or Mercator.

    Degrees stretch the map from east to west, so no scale bar holds in both directions. On
    Mercator the bar is wrong unless the project has an ellipsoid.
    """
    crs = view.destinationCrs()
    if not layer.crs().isValid() or not (crs.isGeographic() or crs.projectionAcronym() == "merc"):
        return view
    local = QgsMapSettings(view)
    local.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    degrees = local.layerExtentToOutputExtent(layer, layer.extent())
    if not degrees.width() < _WIDEST_LOCAL_GRID_DEG:
        return view
    centre = degrees.center()
    grid = f"+proj=tmerc +lat_0={centre.y():.2f} +lon_0={centre.x():.2f} +datum=WGS84 +units=m"
    local.setDestinationCrs(QgsCoordinateReferenceSystem.fromProj(grid))
    return local


def _add_legend(layout: QgsPrintLayout, layer: QgsVectorLayer, map_item: Any) -> None:
    legend = QgsLayoutItemLegend(layout)
    legend.setLinkedMap(map_item)
    legend.setAutoUpdateModel(False)
    legend.model().rootGroup().clear()
    node = legend.model().rootGroup().addLayer(layer)
    QgsLegendRenderer.setNodeLegendStyle(node, QgsLegendStyle.Style.Hidden)
    _set_text(legend.rstyle(QgsLegendStyle.Style.SymbolLabel), _text_format(8))
    _place(layout, legend, _LEGEND)


def _add_scale_bar(layout: QgsPrintLayout, map_item: Any, miles: bool) -> None:
    units = QgsUnitTypes.DistanceUnit
    bar = QgsLayoutItemScaleBar(layout)
    bar.setStyle("Line Ticks Up")
    bar.setLinkedMap(map_item)
    bar.setUnits(units.DistanceMiles if miles else units.DistanceKilometers)
    bar.setUnitLabel(tr("miles") if miles else tr("km"))
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    most = (map_item.scale() or 1) * _WIDEST_SEGMENT_MM / 1e6 / (KM_PER_MILE if miles else 1)
    bar.setUnitsPerSegment(scale_length(most))
    bar.setHeight(2)
    bar.setLabelBarSpace(1)
    bar.setTextFormat(_text_format(8))
    _place(layout, bar, _SCALE_BAR)
    bar.refresh()


def _add_table(
    layout: QgsPrintLayout,
    layer: QgsVectorLayer,
    headings: Mapping[str, str],
    order_by: str,
    place: QRectF,
) -> None:
    table = QgsLayoutItemAttributeTable.create(layout)
    layout.addMultiFrame(table)
    table.setVectorLayer(layer)
    table.setColumns([_column(layer, name, heading) for name, heading in headings.items()])
    order = QgsLayoutTableColumn()
    order.setAttribute(QgsExpression.quotedColumnRef(order_by))
    ascending = is_rank(order_by)
    order.setSortOrder(Qt.SortOrder.AscendingOrder if ascending else Qt.SortOrder.DescendingOrder)
    table.setSortColumns([order])
    table.setFeatureFilter(f"{order.attribute()} IS NOT NULL")
    table.setFilterFeatures(True)
    table.setMaximumNumberOfFeatures(TOP_SECTIONS)
    table.setHeaderHAlignment(QgsLayoutTable.HeaderHAlignment.FollowColumn)
    table.setVerticalGrid(False)
    table.setGridColor(QColor(GREY))
    table.setGridStrokeWidth(0.1)
    table.setCellMargin(1.3)
    shading = QgsLayoutTableStyle()
    shading.enabled, shading.cellBackgroundColor = True, QColor("#f3f5f7")
    table.setCellStyle(QgsLayoutTable.CellStyleGroup.HeaderRow, shading)
    frame = QgsLayoutFrame(layout, table)
    frame.attemptSetSceneRect(place)
    table.addFrame(frame)
    # A table takes whatever width its text needs, even past the edge of the page.
    for points in _TABLE_POINTS:
        table.setHeaderTextFormat(_text_format(points, bold=True))
        table.setContentTextFormat(_text_format(points))
        table.recalculateFrameSizes()
        if table.totalSize().width() <= place.width():
            break


def _column(layer: QgsVectorLayer, name: str, heading: str) -> QgsLayoutTableColumn:
    field, quoted = layer.fields().field(name), QgsExpression.quotedColumnRef(name)
    column = QgsLayoutTableColumn(heading)
    column.setAttribute(f"format_number({quoted}, 2)" if kind_of(field) == REAL else quoted)
    if field.isNumeric():
        column.setHAlignment(Qt.AlignmentFlag.AlignRight)
    return column


def _place(layout: QgsPrintLayout, item: Any, place: QRectF) -> None:
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(place)


def _text_format(points: float, bold: bool = False) -> QgsTextFormat:
    text = QgsTextFormat()
    font = text.font()
    font.setBold(bold)
    text.setFont(font)
    text.setSize(points)
    text.setColor(QColor(INK))
    return text


def _set_text(target: Any, text: QgsTextFormat) -> None:
    # Labels take a text format from QGIS 3.24 and legends from 3.30; before that, a font.
    if hasattr(target, "setTextFormat"):
        target.setTextFormat(text)
    else:
        target.setFont(text.toQFont())


def _literal(text: str) -> str:
    """A label would run whatever stands between [% and %] as an expression."""
    return text.replace("[%", "[\u2060%")

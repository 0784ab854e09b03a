"""What `test_desktop` does inside the real QGIS. See `tools.desktop_session`."""

import sys

from qgis import utils
from qgis.core import QgsApplication, QgsFeature, QgsProject, QgsProxyProgressTask, QgsVectorLayer
from qgis.PyQt.QtWidgets import QApplication, QPushButton, QTextEdit, QToolBar


def ranked_layers():
    layers = QgsProject.instance().mapLayers().values()
    return [layer for layer in layers if layer.fields().lookupField("rank") >= 0]


def legend(layer):
    return [item.label() for item in layer.renderer().legendSymbolItems()]


def open_dialog():
    return next(w for w in QApplication.allWidgets() if hasattr(w, "runButton") and w.isVisible())


def steps(session):
    project = QgsProject.instance()
    assert not {"pandas", "scipy", "statsmodels"} & (set(sys.modules) - session.modules_before)
    # As on stock Windows and macOS.
    sys.modules["statsmodels"] = None
    session.action("Ranked sections").trigger()
    yield
    assert session.dock("BlackspotRanked").is_empty

    session.action("Load the sample").trigger()
    yield
    dialog = open_dialog()
    for name in ("first", "second"):
        parameters = dialog.createProcessingParameters()
        dialog.setParameters({**parameters, "OUTPUT": str(session.folder / f"{name}.gpkg")})
        results = yield from session.run_dialog(dialog)
        assert (results["N_READ"], results["N_MATCHED"]) == (877, 871)
    dialog.close()
    assert [legend(layer)[0] for layer in ranked_layers()] == ["Worst 10, confirmed"] * 2

    session.action("Model inspector").trigger()
    yield
    inspector = session.dock("BlackspotInspector").panel
    assert "twice the traffic" in inspector.summary.toPlainText().lower()
    assert inspector.plot.currentText() == "Crashes against traffic"
    panel = session.dock("BlackspotRanked").panel
    layer = panel.ranking.layer
    panel.table.selectRow(0)
    yield
    assert [feature["rank"] for feature in layer.selectedFeatures()] == [1]
    assert "It ranks 1 of 102" in panel.card.toPlainText()
    panel.symbolise.way.setCurrentIndex(panel.symbolise.way.findData("hazardous"))
    panel.symbolise.apply()
    assert session.window.height() <= 768 and session.window.width() <= 1366

    layer_id, path = layer.id(), str(session.folder / "saved.qgz")
    assert project.write(path)
    session.iface.newProject()
    yield
    assert session.dock("BlackspotRanked").is_empty
    assert project.read(path)
    session.iface.setActiveLayer(project.mapLayer(layer_id))
    yield
    assert legend(project.mapLayer(layer_id))[0] == "Hazardous"
    assert session.dock("BlackspotRanked").panel.symbolise.way.currentData() == "hazardous"
    assert not session.dock("BlackspotInspector").is_empty

    yield from rerun_to_the_same_file(session, project.mapLayer(layer_id))
    yield from batch(session)
    yield from doubts_above_the_map(session)
    yield from modeller()

    utils.reloadPlugin("blackspot")
    yield
    assert len(session.window.findChildren(QToolBar, "BlackspotToolbar")) == 1
    session.action("Ranked sections").trigger()
    yield
    assert not session.dock("BlackspotRanked").is_empty
    project.removeMapLayers([layer.id() for layer in ranked_layers()])
    yield
    assert session.dock("BlackspotRanked").is_empty
    utils.unloadPlugin("blackspot")
    yield
    assert session.dock("BlackspotRanked") is None
    assert QgsApplication.processingRegistry().providerById("blackspot") is None


def rerun_to_the_same_file(session, layer):
    session.action("Load the sample").trigger()
    yield
    dialog, panel = open_dialog(), session.dock("BlackspotRanked").panel
    changes = {"OUTPUT": layer.source().partition("|")[0], "LENGTH": 2, "YEARS": 9}
    dialog.setParameters({**dialog.createProcessingParameters(), **changes})
    yield from session.run_dialog(dialog)
    log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
    assert "“Years of crashes” is 9 and is used" in log and "Verdict 1: Use with care." in log, log
    dialog.close()
    yield lambda: len(panel.ranking.frame) == 51
    panel.table.selectRow(0)
    yield
    assert [feature["rank"] for feature in layer.selectedFeatures()] == [1]
    assert "It ranks 1 of 51" in panel.card.toPlainText()


def batch(session):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from processing.tools.dataobjects import createContext

    layers = {layer.name(): layer.id() for layer in QgsProject.instance().mapLayers().values()}
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("blackspot:screencorridor")
    dialog = BatchAlgorithmDialog(algorithm, session.window)
    dialog.show()
    panel = dialog.mainWidget()
    yield
    panel.addRow()
    for row, length in enumerate((1, 2)):
        given = {"INPUT": layers["Sample road"], "CRASHES": layers["Sample crashes (made up)"]}
        given["POSTS"] = layers["Sample posts"]
        for wrapper in filter(None, panel.wrappers[row]):
            name = wrapper.parameterDefinition().name()
            if name in (values := {**given, "LENGTH": length, "YEARS": 9}):
                wrapper.setParameterValue(values[name], createContext())
        output = panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"])
        output.setValue(str(session.folder / f"batch{length}.gpkg"))
    panel.checkLoadLayersOnCompletion.setChecked(True)
    dialog.runAlgorithm()
    yield dialog.runButton().isEnabled
    log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    # The dialog never lets go of its progress task, and QGIS would ask about it on closing.
    for task in QgsApplication.taskManager().activeTasks():
        if isinstance(task, QgsProxyProgressTask):
            task.finalize(True)
    made = [layer for layer in ranked_layers() if "batch" in layer.source()]
    assert sorted(layer.featureCount() for layer in made) == [51, 102], log
    assert "“Years of crashes” is 9 and is used" in log, log
    assert [legend(layer)[0] for layer in made] == ["Worst 10, confirmed"] * 2


def doubts_above_the_map(session):
    project, bar = QgsProject.instance(), session.iface.messageBar()
    dock = session.dock("BlackspotRanked")

    def add(name, findings):
        fields = "field=rank:integer&field=crashes:integer&field=findings:string"
        layer = QgsVectorLayer(f"LineString?crs=EPSG:4326&{fields}", name, "memory")
        row = QgsFeature(layer.fields())
        row.setAttributes([1, 5, findings])
        layer.dataProvider().addFeature(row)
        return project.addMapLayer(layer)

    def said():
        return [(one.title(), one.text()) for one in bar.items() if one.findChild(QPushButton)]

    dock.hide()
    bar.clearWidgets()
    add("Sound", None)
    yield
    assert said() == []
    bad = add("<b>North", "most_unplaced")
    yield
    piled = add("South", "crash_pile")
    yield
    assert said() == [("&lt;b&gt;North", "Do not rely on this result. Others in doubt: 1.")]
    bar.currentItem().findChild(QPushButton).click()
    yield
    assert dock.isVisible() and dock.panel.ranking.layer is bad
    assert said() == [("South", "Use with care.")]
    project.removeMapLayer(piled)
    yield
    assert said() == []

    dock.hide()
    add("Closed by the user", "crash_pile")
    yield
    assert len(said()) == 1
    bar.clearWidgets()
    add("Sound too", None)
    yield
    assert said() == []


def modeller():
    from processing.gui.ProviderActions import ProviderContextMenuActions

    model = QgsApplication.processingRegistry().algorithmById("blackspot:Rank with a saved model")
    (action,) = [one for one in ProviderContextMenuActions.actions if "a copy" in str(one.name)]
    action.setData(model, None)
    assert action.isEnabled()
    action.execute()
    yield
    (window,) = [w for w in QApplication.topLevelWidgets() if type(w).__name__ == "ModelerDialog"]
    assert len(window.model().childAlgorithms()) == 5
    window.close()

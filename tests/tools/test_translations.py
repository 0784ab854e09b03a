import re
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import pytest

from blackspot.tools.desktop import clean_environment
from blackspot.tools.package import write_zip
from blackspot.tools.translations import source_texts, update

MORE = "{shown} and {count:,} more"
IN_QGIS = """
import sys
from qgis.core import QgsApplication, QgsSettings
application = QgsApplication([], False)
QgsSettings().setValue("locale/userLocale", "fr_CA")
before = set(sys.modules)
import blackspot
plugin = blackspot.classFactory(None)
plugin.initProcessing()
from blackspot.core.errors import listing
algorithm = application.processingRegistry().algorithmById("blackspot:empiricalbayes")
print(algorithm.group(), algorithm.displayName())
algorithm = application.processingRegistry().algorithmById("blackspot:attachgeometry")
unit = algorithm.parameterDefinition("HEIGHT_UNIT")
print(unit.options(), unit.help())
print(listing("abc", most=1))
heavy = {"numpy", "pandas", "matplotlib", "scipy"}
print(plugin.desktop, sorted(heavy & set(sys.modules) - before))
from blackspot.core.i18n import tr
print(tr("Screen a corridor…"))
plugin.unload()
print(listing("abc", most=1))
"""


@pytest.fixture
def copy(tmp_path):
    write_zip(tmp_path / "plugin.zip")
    with zipfile.ZipFile(tmp_path / "plugin.zip") as archive:
        archive.extractall(tmp_path)
    return tmp_path / "blackspot"


def translate(path, translations):
    document = ElementTree.parse(path)
    for message in document.iter("message"):
        if message.findtext("source") in translations:
            message.find("translation").text = translations[message.findtext("source")]
            message.find("translation").attrib.clear()
    document.write(path, encoding="utf-8")


def test_texts_are_gathered_from_every_layer_of_the_plugin():
    assert {MORE, "3. Rank", "Load the sample"} <= set(source_texts())


def test_every_parameters_help_is_gathered(plugin):
    algorithms = [one for one in plugin.provider.algorithms() if hasattr(one, "title")]
    helps = {parameter.help() for one in algorithms for parameter in one.parameterDefinitions()}
    assert len(helps) > 200
    others = helps - set(source_texts())
    assert [text for text in others if not re.fullmatch(r"If empty, '\w+'\.", text)] == []


def test_a_text_that_is_not_a_literal_is_refused(copy):
    (copy / "core" / "new.py").write_text('\ntr(f"{1} km")', encoding="utf-8")
    with pytest.raises(SystemExit, match=r"new\.py:2"):
        source_texts(copy)


def test_a_translation_must_keep_its_placeholders(copy):
    translate(update("fr", copy), {MORE: "{shown} et {nombre} autres"})
    with pytest.raises(SystemExit, match="placeholders"):
        update("fr", copy)


def test_a_translation_reaches_the_toolbox_and_core_without_a_desktop_or_numpy(copy):
    french = {
        "3. Rank": "3. Hiérarchiser",
        "Rank sections (Empirical Bayes)": "Classer les sections",
        "Feet": "Pieds",
        "The unit of the DEM or of the Z values.": "Celle du MNT.",
        MORE: "{shown} et {count:,} autres",
        "Screen a corridor…": "Analyser un itinéraire…",
    }
    translate(update("fr", copy), french)
    update("fr", copy)
    environment = clean_environment(
        HOME=str(copy.parent),
        XDG_CONFIG_HOME=str(copy.parent),
        QT_QPA_PLATFORM="offscreen",
        PYTHONUTF8="1",
    )
    done = subprocess.run(
        [sys.executable, "-c", IN_QGIS],
        cwd=copy.parent,
        env=environment,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.stdout.splitlines() == [
        "3. Hiérarchiser Classer les sections",
        "['Metres', 'Pieds'] Celle du MNT.",
        "a et 2 autres",
        "None []",
        "Analyser un itinéraire…",
        "a and 2 more",
    ], done.stderr

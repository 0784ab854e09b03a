"""Runs a script in the real QGIS desktop under Xvfb, in a clean profile with the zip installed."""

from __future__ import annotations

import json
import os
import subprocess
from pathlib import Path

from .package import write_zip

# No news feed, update checks or fonts, so that QGIS stays off the network. The keys moved in 3.30.
_SETTINGS = r"""
[app]
askToSaveMemoryLayers=false
news-feed\items\httpsfeedqgisorg\disabled=true
plugin_installer\checkOnStart=false
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
httpsfeedqgisorg\disabled=true
[fonts]
downloadMissingFonts=false
[plugins]
automatically-check-for-updates=false
[plugin-manager]
automatically-check-for-updates=false
[locale]
overrideFlag=true
userLocale=en_US
globalLocale=en_GB
[qgis]
checkVersion=false
"""


def clean_environment(**added: str) -> dict[str, str]:
    """This process's environment, less whatever would let QGIS find the checkout or a profile."""
    inherited = ("PYTHON", "QGIS_", "QT_", "VIRTUAL_ENV")
    kept = {key: value for key, value in os.environ.items() if not key.startswith(inherited)}
    return {**kept, **added}


def run_in_desktop(script: Path, folder: Path, timeout_s: float = 300) -> None:
    """Calls the script's `steps(session)`; see `desktop_session`. All files go into `folder`.

    Raises an error if a step failed, Python logged an error or QGIS did not close cleanly.
    """
    settings = folder / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(_SETTINGS, encoding="utf-8")
    write_zip(folder / "blackspot.zip")
    session = Path(__file__).resolve().with_name("desktop_session.py")
    start = folder / "start.py"
    start.write_text(
        f"import runpy\nsession = runpy.run_path({str(session)!a})['Session']"
        f"({str(script.resolve())!a}, {str(folder)!a})\n",
        encoding="utf-8",
    )
    command = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24 -dpi 96"]
    command += ["timeout", "--kill-after=5", str(timeout_s), "qgis", "--nologo", "--noversioncheck"]
    command += ["--profiles-path", str(folder), "--code", str(start)]
    done = subprocess.run(
        command, cwd=folder, env=clean_environment(), capture_output=True, encoding="utf-8"
    )
    outcome = folder / "errors.json"
    errors = json.loads(outcome.read_text(encoding="utf-8")) if outcome.exists() else ["No end."]
    if done.returncode or "Traceback" in done.stderr:
        errors.append(f"QGIS ended with status {done.returncode}.")
    if errors:
        raise RuntimeError("\n".join([*errors, done.stderr[-4000:]]))

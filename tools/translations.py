"""Updates a translation: `python -m blackspot.tools.translations pt_BR`.

It gathers the literals given to `tr` and to a parameter's `help` into i18n/blackspot_pt_BR.ts,
keeping what is already translated, and compiles that to the .qm file which the plugin loads.
Translate the .ts file in Qt Linguist, then run this again.
"""

from __future__ import annotations

import argparse
import ast
import string
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from .package import ROOT, shipped_files


def source_texts(root: Path = ROOT) -> dict[str, list[Path]]:
    """Each translatable text, and the files that use it."""
    texts: dict[str, list[Path]] = {}
    for path in shipped_files(root):
        if path.suffix != ".py":
            continue
        for node in ast.walk(ast.parse((root / path).read_text(encoding="utf-8"))):
            if not (isinstance(node, ast.Call) and node.args):
                continue
            text, is_tr = node.args[0], getattr(node.func, "id", "") == "tr"
            is_literal = isinstance(text, ast.Constant) and isinstance(text.value, str)
            if is_tr and not is_literal:
                raise SystemExit(f"{path}:{node.lineno}: tr() takes a literal.")
            if is_tr or (is_literal and getattr(node.func, "attr", "") == "help"):
                texts.setdefault(ast.literal_eval(text), []).append(path)
    return texts


def update(locale: str, root: Path = ROOT) -> Path:
    """Writes the .ts and .qm files, and gives the path of the first."""
    target = root / "i18n" / f"blackspot_{locale}.ts"
    earlier = {}
    if target.exists():
        messages = ElementTree.parse(target).iter("message")  # noqa: S314 (the project's own file)
        earlier = {message.findtext("source"): message.find("translation") for message in messages}

    document = ElementTree.Element("TS", version="2.1", language=locale, sourcelanguage="en_GB")
    context = ElementTree.SubElement(document, "context")
    ElementTree.SubElement(context, "name").text = "Blackspot"
    for text, paths in source_texts(root).items():
        message = ElementTree.SubElement(context, "message")
        for path in dict.fromkeys(paths):
            ElementTree.SubElement(message, "location", filename=f"../{path.as_posix()}")
        ElementTree.SubElement(message, "source").text = text
        translation = earlier.get(text)
        if translation is None:
            translation = ElementTree.Element("translation", type="unfinished")
        elif translation.text and _placeholders(translation.text) != _placeholders(text):
            raise SystemExit(f"'{translation.text}' must keep the {{placeholders}} of '{text}'.")
        message.append(translation)

    ElementTree.indent(document)
    target.parent.mkdir(exist_ok=True)
    ElementTree.ElementTree(document).write(target, encoding="utf-8", xml_declaration=True)
    subprocess.run(["lrelease", "-silent", str(target)], check=True)
    return target


def _placeholders(text: str) -> set[str] | None:
    """The names that `str.format` would ask for; None if its braces do not pair."""
    try:
        return {name for _, name, _, _ in string.Formatter().parse(text) if name is not None}
    except ValueError:
        return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("locale", help="a language, such as fr, am or pt_BR")
    print(f"Wrote {update(parser.parse_args().locale)} and its .qm file.")


if __name__ == "__main__":
    main()

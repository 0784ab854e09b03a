"""The user's own account of what each severity code means, in any of the forms it is given in."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence

from ..errors import BlackspotError
from ..i18n import tr
from .cells import as_text, folded
from .route_ids import loose_id
from .severity_words import KABCO, meaning_of


def code_of(text: str) -> str:
    loose = loose_id(text)
    return folded(loose) if any(letter.isalpha() for letter in loose) else loose


def parse_mapping(mapping: str | Sequence[object]) -> dict[str, str]:
    meanings: dict[str, str] = {}
    for value, word in _pairs(mapping):
        meaning = meaning_of(word) or KABCO.get(word.lower())
        if meaning_of(value) and not meaning_of(word) and len(word) <= 3:  # fatal=1
            value, meaning = word, meaning_of(value)
        if meaning is None:
            raise BlackspotError(
                tr(
                    "The severity map ([[severity_map]]) gives '{value}' the severity '{word}'. "
                    "Use fatal, serious, slight, damage or unknown."
                ).format(value=value[:60], word=word[:60])
            )
        if meanings.setdefault(code_of(value), meaning) != meaning:
            raise BlackspotError(
                tr(
                    "The severity map ([[severity_map]]) gives '{value}' two severities. Keep one."
                ).format(value=value[:60])
            )
    return meanings


def _pairs(mapping: str | Sequence[object]) -> list[tuple[str, str]]:
    if not isinstance(mapping, str):
        cells = [
            cell for row in mapping or () for cell in (row if isinstance(row, list) else [row])
        ]
        texts = ["" if cell is None else as_text(cell).strip() for cell in cells]
        if any("=" in text for text in texts):
            return _pairs("\n".join(texts))
        if len(texts) % 2 and any(texts):
            raise _malformed(texts[-1])
        return [pair for pair in zip(texts[::2], texts[1::2]) if any(pair)]
    text = mapping.strip()
    if text.startswith(("{", "[")):
        try:
            loaded = json.loads(text.replace("'", '"') if '"' not in text else text)
        except (ValueError, RecursionError):
            text = text.strip("{}[]")
        else:
            return _pairs([list(p) for p in loaded.items()] if isinstance(loaded, dict) else loaded)
    if not re.search(r"[=:]|->", text):
        return _pairs([cell for cell in re.split(r"[,;|\t\r\n]", text) if cell.strip()])
    pairs = []
    for entry in re.findall(r"[^=:]*[=:][^,;|\r\n]*|[^=:]+", text.replace("->", "=")):
        values, _, word = entry.replace(":", "=").strip(" ,;|\t\r\n").partition("=")
        if values and not word:
            raise _malformed(values)
        # 3,4=slight lists two codes, while "Injury, minor=slight" is one value.
        codes = [code.strip(" \t'\"") for code in values.split(",")]
        if any(len(code) > 3 for code in codes):
            codes = [values.strip(" \t'\"")]
        pairs += [(code, word.strip(" \t'\"")) for code in codes if word]
    return pairs


def _malformed(entry: str) -> BlackspotError:
    return BlackspotError(
        tr(
            "The severity map ([[severity_map]]) gives no severity for '{entry}'. Write it like "
            "this: 1=fatal, 2=serious, 3=slight, 4=damage."
        ).format(entry=entry[:60])
    )

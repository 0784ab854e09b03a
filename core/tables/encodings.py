"""Finds the character encoding of a text file."""

from __future__ import annotations

import codecs
import re
from collections import Counter
from pathlib import Path

from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor

_BLOCK = 1 << 22
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The accented letters of the languages that each code page serves. Text decoded with the wrong
# page mixes letters that no one language has.
_ALPHABETS = {
    "windows-1252": (
        "áàâãçéêíóôõúü",
        "áéíñóúü¡¿",
        "àâçéèêëîïôùûüœ",
        "äöüßé",
        "àèéìòù",
        "åäöæøé",
        "áðéíóúýþæö",
    ),
    "windows-1250": (
        "ąćęłńóśźż",
        "áčďéěíňóřšťúůýž",
        "áäčďéíĺľňóôŕšťúýž",
        "áéíóöőúüű",
        "čćđšž",
        "ăâîşţ",
    ),
}
_SIGNS = "\u00a0°ºª§€–—‘’“”„«»…×·"


def find_encoding(path: Path, chosen: str | None, monitor: Monitor) -> str:
    """The name of the codec to read `path` with: by its byte-order mark, `chosen`, or its bytes."""
    with path.open("rb") as file:
        head = file.read(4096)
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    if chosen and chosen.strip().lower() not in ("", "auto"):
        named = _known(chosen.strip())
        return marked or ("utf-8" if head.startswith(codecs.BOM_UTF8) else named)
    if marked:
        return marked
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 20, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    if b"\0" in head:
        raise BlackspotError(tr("It is not a text file. Save the table as CSV, XLSX or ODS."))
    sample = _first_block_not_utf8(path, monitor)
    if sample is None:
        return "utf-8"
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", as_utf8)) > as_utf8.count("\ufffd"):
        return "utf-8"  # With a few foreign bytes, whose line the reader will name.
    return _code_page(sample, monitor)


def _known(name: str) -> str:
    try:
        readable = "a,1".encode(name).decode(name) == "a,1"
    except (LookupError, ValueError):
        readable = False
    if not readable:
        raise BlackspotError(
            tr(
                "'{name}' is not a known encoding. Give one such as utf-8, utf-16, windows-1252 "
                "or windows-1250, or leave the encoding ([[encoding]]) empty."
            ).format(name=name)
        )
    return name


def _first_block_not_utf8(path: Path, monitor: Monitor) -> bytes | None:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with path.open("rb") as file:
        while True:
            monitor.check()
            block = file.read(_BLOCK)
            try:
                decoder.decode(block, final=not block)
            except UnicodeDecodeError as error:
                return error.object[max(error.start - 100_000, 0) :][:1_000_000]
            if not block:
                return None


def _code_page(sample: bytes, monitor: Monitor) -> str:
    high = b"".join(re.findall(rb"[\x80-\xff]+", sample))
    in_words = re.findall(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{3,}(?![A-Za-z\x80-\xff])", sample)
    if sum(map(len, in_words)) > len(high) / 2:
        # Whole words of high bytes are not Latin. Arabic script decodes to Cyrillic capitals.
        small = sum(map(str.islower, high.decode("windows-1251", "replace")))
        page, sure = "windows-1251" if small > 0.7 * len(high) else "windows-1256", False
    else:
        misfits = {page: _misfits(high, page) for page in _ALPHABETS}
        page, rival = sorted(misfits, key=misfits.__getitem__)
        same_text = high.decode(page, "replace") == high.decode(rival, "replace")
        sure = misfits[page] <= len(high) / 100 and (same_text or misfits[rival] > misfits[page])
    if not sure:
        words = re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,20}", sample)
        examples = [word.decode(page, "replace") for word in list(dict.fromkeys(words))[:3]]
        monitor.warn(
            tr(
                "The file does not state its encoding, and {page} is a guess. If '{examples}' "
                "looks wrong, read it with Import table and give the encoding ([[encoding]])."
            ).format(page=page, examples=", ".join(examples)),
            "encoding_guessed",
        )
    return page


def _misfits(high: bytes, page: str) -> int:
    letters = Counter(high.decode(page, "replace").lower())
    return min(
        sum(count for letter, count in letters.items() if letter not in alphabet + _SIGNS)
        for alphabet in _ALPHABETS[page]
    )

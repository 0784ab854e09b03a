"""The words in which police forces record severity.

A value is understood only as a whole phrase. Looking for a word inside it would read "non-fatal"
as fatal and "no injury" as an injury.
"""

from __future__ import annotations

import re

from .cells import folded

KABCO = {"k": "fatal", "a": "serious", "b": "slight", "c": "slight", "o": "damage", "u": "unknown"}

# These say nothing about severity, and are left out before a phrase is looked up.
_FILLERS = frozenset(
    folded(
        "accident accidents crash crashes collision only suspected a an the with "
        "acidente sinistro accidente siniestro com con de apenas somente solo avec seulement "
        "unfall mit nur ajali ya tu አደጋ حادثہ"
    ).split()
)

# English; Portuguese; Spanish; French; German; Swahili; Amharic; Urdu.
_PHRASES = {
    "fatal": """
        fatal, fatals, fatality, fatalities, fatal injury, fatal injuries, killed, death, deaths,
        dead, died, deadly,
        fatais, vítima fatal, vítimas fatais, morte, mortes, morto, mortos, óbito, óbitos,
        mortal, mortales, muerte, muerto, muertos, fallecido, fallecidos, víctimas mortales,
        mortel, mortels, mortelle, tué, tués, décès,
        tödlich, tödlicher, getötet, getötete, getöteten,
        kifo, vifo, ሞት, የሞት, مہلک, جان لیوا, ہلاک, جاں بحق""",
    "serious": """
        serious, serious injury, serious injuries, seriously injured, injury serious, severe,
        severe injury, severely injured, major, major injury, grievous, grievous injury,
        heavy injury, incapacitating, incapacitating injury, hospitalised, hospitalized,
        hospitalisation, hospitalization, admitted to hospital,
        grave, graves, ferido grave, feridos graves, lesões graves, gravemente ferido,
        gravemente feridos, herido grave, heridos graves, lesiones graves, lesionado grave,
        blessé grave, blessés graves, blessé hospitalisé, blessure grave, blessures graves,
        schwer, schwerverletzt, schwer verletzt, schwerverletzte, schwerverletzten,
        majeraha makubwa, ከባድ, ከባድ ጉዳት, ከባድ የአካል ጉዳት, شدید, شدید زخمی""",
    "slight": """
        slight, slight injury, slight injuries, slightly injured, injury slight, minor,
        minor injury, minor injuries, light, light injury, simple injury, possible injury,
        non incapacitating, non incapacitating injury, nonincapacitating injury,
        non incapacitating evident injury, evident injury, complaint of pain, non serious injury,
        moderate injury, minor other injury, other visible injury, medical treatment,
        leve, leves, ferido leve, feridos leves, lesões leves, levemente ferido, levemente feridos,
        ferido ligeiro, feridos ligeiros, herido leve, heridos leves, lesiones leves,
        lesionado leve, léger, légère, blessé léger, blessés légers, blessure légère,
        blessures légères, leicht, leichtverletzt, leicht verletzt, leichtverletzte,
        leichtverletzten, majeraha madogo, ቀላል, ቀላል ጉዳት, ቀላል የአካል ጉዳት, معمولی, معمولی زخمی""",
    "damage": """
        damage, damages, property, property damage, material damage, vehicle damage, pdo, pd,
        no injury, no injuries, non injury, noninjury, not injured, uninjured, unhurt,
        no apparent injury, no casualty, no casualties, non casualty, non casualty towaway,
        no indication of injury,
        sem vítima, sem vítimas, sem feridos, ileso, ilesos, danos, danos materiais,
        sin víctimas, sin heridos, sin lesionados, sin lesiones, daños materiales,
        matériel, matériels, dégâts matériels, dommages matériels, indemne, sans blessé,
        sans victime, sachschaden, unverletzt, uharibifu wa mali, bila majeruhi,
        ንብረት, የንብረት ጉዳት, ንብረት ጉዳት,
        مالی نقصان""",
    "injury": """
        injury, injuries, injured, personal injury, non fatal injury, nonfatal injury,
        injury non fatal, other injury,
        ferido, feridos, vítima, vítimas, vítima ferida, vítimas feridas,
        herido, heridos, lesionado, lesionados, víctima, víctimas, no fatal,
        blessé, blessés, corporel, corporels, verletzt, verletzte,
        majeruhi, majeraha, የአካል ጉዳት, زخمی""",
    "unknown": """
        unknown, not known, unk, not stated, not recorded, not reported, unspecified, missing,
        ignorado, não informado, desconhecido, desconocido, inconnu, unbekannt, haijulikani,
        ያልታወቀ, نامعلوم""",
}
_CODE_BESIDE_WORDS = re.compile(r"^\(?\w\s*[-–:.)=]\s*(?=\w\w)|(?<=\w\w)\s*\((\w|PDO)\)$")


def _key(phrase: str) -> str:
    return " ".join(word for word in folded(phrase).split() if word not in _FILLERS)


_MEANINGS = {
    _key(phrase): meaning for meaning, phrases in _PHRASES.items() for phrase in phrases.split(",")
}


def meaning_of(text: str) -> str | None:
    """One of fatal, serious, slight, damage, injury (of no stated degree) and unknown, or None."""
    return _MEANINGS.get(_key(_CODE_BESIDE_WORDS.sub("", text[:200])))

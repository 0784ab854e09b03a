"""The words found in dates: months, and words that add nothing."""

from __future__ import annotations

from .cells import folded

# English, Portuguese, Spanish, French, German, Swahili and Urdu.
_GREGORIAN = (
    "january janeiro enero janvier januar jänner januari جنوری",
    "february fevereiro febrero février februar februari فروری",
    "march março marzo mars märz mrz machi مارچ",
    "april abril avril aprili اپریل",
    "may maio mayo mai mei مئی",
    "june junho junio juin juni جون",
    "july julho julio juillet juli julai جولائی",
    "august agosto août agosti اگست",
    "september setembro septiembre septembre septemba ستمبر",
    "october outubro octubre octobre oktober oktoba اکتوبر",
    "november novembro noviembre novembre novemba نومبر",
    "december dezembro diciembre décembre dezember desemba دسمبر",
)
_ETHIOPIAN = (
    "meskerem maskaram መስከረም",
    "tikimt tikimit tekemt tiqimt ጥቅምት ጥቅምቲ",
    "hidar hedar ኅዳር ህዳር ሕዳር",
    "tahsas tahisas tahesas ታኅሣሥ ታህሳስ ታሕሳስ",
    "tir ter tiri ጥር ጥሪ",
    "yekatit የካቲት ለካቲት",
    "megabit መጋቢት",
    "miyazya miazia miyazia ሚያዝያ ሚያዚያ",
    "ginbot genbot ግንቦት ጉንበት",
    "sene ሰኔ ሰነ",
    "hamle ሐምሌ ሀምሌ ሓምለ",
    "nehase nehasse ነሐሴ ነሀሴ ነሓሰ",
    "pagume pagumen puagme ጳጉሜ ጳጉሜን ጷጉሜ",
)


def _numbered(months: tuple[str, ...], lengths: tuple[int | None, ...]) -> dict[str, int]:
    pairs = {
        (name[:length], number)
        for number, names in enumerate(months, 1)
        for name in folded(names).split()
        for length in lengths
    }
    return {name: number for name, number in pairs if name != "jui"}  # juin or juillet


MONTHS = _numbered(_GREGORIAN, (3, 4, None))
ETHIOPIAN_MONTHS = _numbered(_ETHIOPIAN, (None,))
ETHIOPIAN_ERA = frozenset(["e", "c", "ec", "ዓ", "ም", "ዓም", "ቀን"])
FILLERS = frozenset(
    folded(
        "FY st nd rd th er of the at de del le Monday Tuesday Wednesday Thursday Friday Saturday "
        "Sunday Mon Tue Tues Wed Thu Thur Thurs Fri Sat Sun"
    ).split()
)

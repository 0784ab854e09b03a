"""Which columns say when a crash happened."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...choices import Role
from ...crashes.dating import Dating, holds_years, read_dates
from ...errors import BlackspotError
from ...i18n import tr
from ...layer import Layer
from ...monitor import Monitor
from ...settings import Records
from ...tables import usual_names
from ...tables.cells import as_text, folded, plain
from ...tables.date_words import ETHIOPIAN_MONTHS, MONTHS
from ...tables.eras import fiscal_years
from ...tables.table import Table
from ...tables.zones import time_zone
from ..headings import has_word, nominated, sample_rows
from .crash_words import CRASH

CRASH_WORDS = (*sorted(CRASH), "occurred", "event", "hecho")
NOT_OF_THE_CRASH = (
    *("birth", "born", "dob", "nascimento", "nasc", "nacimiento", "naissance", "nais", "geburt"),
    *("kuzaliwa", "death", "obito", "deces", "licence", "license", "expiry", "expiration", "age"),
    *("vehicle", "veh", "veiculo", "vehiculo", "vehicule", "model", "modelo", "manufacture"),
    *("fabricacao", "built", "update", "updated", "modified", "edit", "edited", "export", "load"),
    *("extract", "upload", "download", "atualizacao", "actualizacion", "court", "aadt", "works"),
)
LATER_THAN_THE_CRASH = (
    *("report", "reported", "entry", "entered", "created", "creation", "registered", "recorded"),
    *("registration", "notified", "notification", "received", "closed", "arrival", "arrived"),
    *("registro", "cadastro", "ingreso", "denuncia", "reporte", "saisie", "declaration"),
)
_DATE = (
    *("date", "datetime", "timestamp", "data", "fecha", "datum", "tarehe", "ቀን", "تاریخ", "dt"),
    *("crashdate", "accdate", "accidentdate", "unfalldatum", "datahora", "fechahora"),
)
_YEAR = (
    *(
        "year",
        "yr",
        "ano",
        "anio",
        "anyo",
        "annee",
        "an",
        "jahr",
        "ujahr",
        "mwaka",
        "ዓመት",
        "سال",
        "fy",
    ),
    *("yyyy", "yy", "crashyear", "accyear", "accyr"),
)
_MONTH = ("month", "mes", "mois", "monat", "umonat", "mwezi", "ወር", "مہینہ", "mon", "mth", "mm")
_DAY = ("day", "dia", "jour", "tag", "siku", "دن", "dd", "date", "tarehe", "ቀን")
_WEEK = ("week", "weekday", "wk", "semana", "semaine", "woche", "wiki", "year", "time", "night")
_FISCAL = ("fy", "fiscal", "financial", "budget", "exercice")
_NOT_OF_ONE_YEAR = re.compile(
    r"export|extra[ci]|download|backup|updat|\b(since|from|to|until|as of|desde|ate|depuis)\b"
)
_FULL_DATE = re.compile(r"[0-9]{1,4}([-/. ])\w{1,9}\1[0-9]{2,4}\b|\w{3,9} [0-9]{1,2},? [0-9]{4}")
_FIRST_LIKELY_YEAR = 1950
_LONGEST_SPAN = 40
_ROWS_TRIED = 500


class _Claim(IntEnum):
    """What a heading says, the best first."""

    USUAL = 0
    NAMED = 1
    UNNAMED = 2
    LATER = 3


class _Trial(NamedTuple):
    """`dated` is the share of the rows tried that have a year."""

    dating: Dating
    claim: _Claim
    dated: float
    has_days: bool
    has_months: bool = False


def find_dating(layer: Layer, settings: Records, need_day: bool) -> Dating:
    """The crashes' dates, with the reading explained and any doubt of it recorded."""
    dating, claim, evidence = _search(layer, settings, need_day)
    monitor, is_wanted = layer.monitor, not (settings.years or Role.DATE in settings.switch_off)
    # A year alone cannot be held to a period that starts or ends within it.
    if dating.date is None and is_wanted and not need_day:
        dating = with_named_year(layer, dating)
    if dating.named_year:
        evidence = tr("the year {year} is in the table's name").format(year=dating.named_year)
        text = tr(
            "'{table}' has no dates, so its crashes are taken to be those of {year}, as its name "
            "says. If not, the yearly figures are wrong: give [[years]]."
        )
        monitor.warn(text.format(table=layer.name, year=dating.named_year), "date_doubt")
    elif claim is _Claim.LATER:
        text = tr(
            "The only dates in '{table}' are in '{field}', which may be later than the crashes, "
            "and so give the wrong years. If it is right, choose it as [[date_field]]."
        )
        monitor.warn(text.format(table=layer.name, field=dating.date), "date_doubt")
    monitor.explain(Role.DATE, layer.name, dating.fields, evidence)
    return dating


def own_dating(layer: Layer, settings: Records) -> Dating:
    """As `find_dating`, in silence, for one table of several, which may lack the chosen field."""
    if not layer.find(layer.synonyms.get(settings.date_field, settings.date_field)):
        settings = replace(settings, date_field="")
    return _search(layer, replace(settings, years=None), need_day=False)[0]


def with_named_year(layer: Layer, dating: Dating) -> Dating:
    """With the year in the name of the sheet, or else of the file, if that has just one."""
    for name in reversed(re.sub(r"(?<=[0-9]{4})/(?=[0-9]{2}$)", "-", layer.name).split("/")):
        name = plain(name)
        numbers = re.findall(r"(?<![0-9])[12][0-9]{3}(?:[-_][0-9]+)*(?![0-9])", name)
        if not numbers or _NOT_OF_ONE_YEAR.search(folded(name)):
            continue
        is_fiscal = len(numbers[0]) == len("2011-12")
        year = fiscal_years(numbers[:1], np.zeros(1, dtype=bool))[0] if is_fiscal else numbers[0]
        is_year = len(set(numbers)) == 1 and str(year).isdecimal()
        if is_year and (_FIRST_LIKELY_YEAR < int(year) <= date.today().year):
            dating = replace(dating, named_year=int(year))
            return dating if is_fiscal else _with_parts(_sample(layer), dating)
        break
    return dating


def _search(layer: Layer, settings: Records, need_day: bool) -> tuple[Dating, _Claim | None, str]:
    undated = Dating(
        date_order=settings.date_order,
        ethiopian=settings.ethiopian,
        need_day=need_day,
        time_zone=time_zone(settings.time_zone),
    )
    sample = _sample(layer)
    if settings.date_field:
        chosen = replace(undated, date=layer.require(settings.date_field))
        if holds_years(sample.frame[chosen.date]) and not has_word(str(chosen.date), _YEAR):
            # It may be the day or the month of a date that is in parts.
            found = _search(layer, replace(settings, date_field=""), need_day)[0]
            chosen = found if chosen.date in found.fields else chosen
        return _with_parts(sample, chosen), None, tr("chosen by you")
    if Role.DATE in settings.switch_off:
        return undated, None, tr("switched off by you")
    if made := layer.find(layer.properties.get("crash_date", "")):
        return replace(undated, date=made), None, tr("made from each table's own dates")
    # With the years given no date is needed, so a weak guess could only do harm.
    weakest = _Claim.NAMED if settings.years else _Claim.LATER
    candidates = [pair for pair in _candidates(sample) if pair[1] <= weakest]
    tried = (_try(sample, replace(undated, date=name), claim) for name, claim in candidates)
    trials = [trial for trial in tried if trial is not None]
    if sum(trial.claim is _Claim.UNNAMED for trial in trials) > 1:
        trials = [trial for trial in trials if trial.claim is not _Claim.UNNAMED]
    if not trials:
        return undated, None, tr("no field holds the dates or years of crashes")
    fullest = max(trial.dated for trial in trials)
    best = min(
        trials,
        key=lambda one: (
            one.claim is _Claim.LATER,
            one.dated < 0.8 * fullest,
            one.claim is _Claim.UNNAMED,
            not one.has_days,
            not one.has_months,
        ),
    )
    text = tr("{share:.0%} of {count:,} rows have a date")
    if not best.has_days:
        text = tr("{share:.0%} of {count:,} rows have a year")
        if best.has_months:
            text = tr("{share:.0%} of {count:,} rows have a year and a month")
    return best.dating, best.claim, text.format(share=best.dated, count=len(sample))


def _sample(layer: Layer) -> Table:
    rows = sample_rows(len(layer), _ROWS_TRIED)
    return Table(layer.name, layer.frame.iloc[rows].reset_index(drop=True))


def _candidates(sample: Table) -> Iterator[tuple[str, _Claim]]:
    """Each field that may be the date, the likeliest first."""
    usual = list(dict.fromkeys(filter(None, map(sample.guess, usual_names.DATE))))
    yield from ((name, _Claim.USUAL) for name in usual)
    named = nominated(sample, (*_DATE, *_YEAR))
    # A column of months is a date if it gives their years, as 2019-07 does.
    months = [name for name in nominated(sample, _MONTH) if name not in named]
    named += [name for name in months if not holds_years(sample.frame[name])]
    named.sort(key=lambda name: (has_word(name, _FISCAL), not has_word(name, CRASH_WORDS)))
    dated = [name for name, column in sample.frame.items() if _looks_like_dates(column)]
    for name in dict.fromkeys([*named, *dated]):
        is_the_crashs = has_word(name, CRASH_WORDS)
        if name in usual or (has_word(name, NOT_OF_THE_CRASH) and not _is_of_a_crash(name)):
            continue
        if has_word(name, LATER_THAN_THE_CRASH):
            yield name, _Claim.LATER
        else:
            yield name, _Claim.NAMED if name in named or is_the_crashs else _Claim.UNNAMED


def _is_of_a_crash(heading: str) -> bool:
    return has_word(heading, ["vehicle crash", "vehicle accident", "vehicle collision"])


def _looks_like_dates(column: pd.Series) -> bool:
    if column.dtype.kind != "O":
        return column.dtype.kind == "M"
    texts = [plain(as_text(cell))[:40] for cell in column.dropna().head(20)]
    return sum(bool(_FULL_DATE.match(text)) for text in texts) > len(texts) / 2


def _try(sample: Table, dating: Dating, claim: _Claim) -> _Trial | None:
    """None if its values are not the dates of crashes. A usual name is believed on less."""
    column, is_usual = sample.frame[str(dating.date)], claim is _Claim.USUAL
    if holds_years(column):
        if not has_word(str(dating.date), _YEAR) and _numbers(column).max() < 100:
            return None
        dating = _with_parts(sample, dating)
    try:
        dates = read_dates(sample, dating, Monitor())
    except BlackspotError:
        return _Trial(dating, claim, column.notna().mean(), True) if is_usual else None
    years = dates.years[~np.isnan(dates.years)]
    has_days = np.count_nonzero(~np.isnat(dates.days)) > len(years) / 2
    trial = _Trial(
        dating, claim, len(years) / max(len(sample), 1), has_days, dates.months is not None
    )
    if is_usual:
        return trial
    if len(years) <= column.count() / 2 or (
        dating.need_day and not has_days and dates.months is None
    ):
        return None
    first, last = np.percentile(years, [5, 95])
    is_one_day = has_days and len(years) > 20 and len(np.unique(dates.days)) == 1
    is_likely = first > _FIRST_LIKELY_YEAR and last <= date.today().year
    return trial if is_likely and last - first <= _LONGEST_SPAN and not is_one_day else None


def _with_parts(sample: Table, dating: Dating) -> Dating:
    """With the month and the day, where the date is a calendar year and they have columns."""
    year = dating.date
    if year and (not holds_years(sample.frame[year]) or has_word(year, _FISCAL)):
        return dating

    def first(words: tuple[str, ...], unless: tuple[str, ...], last: int) -> str | None:
        barred = (*NOT_OF_THE_CRASH, *LATER_THAN_THE_CRASH, *unless)
        names = [name for name in nominated(sample, words, barred) if name != year]
        return next((name for name in names if _counts_up_to(sample.frame[name], last)), None)

    month = first(_MONTH, _DAY, 13)
    return replace(dating, month=month, day=month and first(_DAY, _WEEK, 31))


def _counts_up_to(column: pd.Series, last: int) -> bool:
    """Whether it holds months, if `last` is 13, or else days of the month and not of the week."""
    numbers = _numbers(column)
    fits = numbers.between(1, last) & (numbers % 1 == 0)
    if last == 13:
        words = column.map(lambda cell: folded(as_text(cell)[:20]))
        fits |= words.isin([*MONTHS, *ETHIOPIAN_MONTHS])
    elif fits.sum() > 10 and numbers[fits].max() <= 7:
        return False
    return bool(fits.sum() > 0.8 * column.count())


def _numbers(column: pd.Series) -> pd.Series:
    return pd.to_numeric(column.map(lambda cell: plain(as_text(cell))), errors="coerce")

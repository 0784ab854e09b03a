"""One table of crashes from several files and sheets: like ones stacked, and the others linked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors import listing
from ...i18n import tr
from ...layer import Layer
from ...monitor import Monitor
from ...settings import Records
from ...tables.files import speaking_of
from .lining_up import are_alike, line_up
from .linking import find_link, link
from .parts import Part
from .stacking import Member, stack

_NEARLY_ALL = 0.95


def combine(
    files: Sequence[Sequence[Layer]],
    settings: Records,
    monitor: Monitor,
    one_row_each: bool = False,
) -> Layer:
    """`files` has the tables of each file that was given. The first file holds the crashes.

    A crash has several rows where a linked table has, unless `one_row_each`. The property
    `crash_id` then names the field that they share.
    """
    parts = [Part(layer, settings, len(file) == 1) for file in files for layer in file]
    main = _main_table(parts[: len(files[0])])
    if len(parts) == 1 or (len(main.layer) == 0 and main.is_asked_for):
        return replace(main.layer, monitor=monitor)
    parts.sort(key=lambda part: part is not main)
    groups = _groups(_without_copies(parts, monitor), may_link=True)
    whole, *others = (_stacked(group, monitor) for group in groups)
    waiting = sorted(zip(others, groups[1:]), key=lambda pair: pair[0].standing, reverse=True)
    used = list(groups[0])
    for other, group in waiting:
        monitor.check()
        if found := find_link(whole, other):
            whole = Part(link(whole, other, found, one_row_each, monitor), settings)
            used += group
    taken = [part for part, _ in used]
    unused = [part for group in groups for part, _ in group if part not in taken]
    for file in files:
        _report_unused([part for part in unused if part.layer in file], file, whole, monitor)
    return replace(whole.layer, monitor=monitor)


def like_sheets(tables: Sequence[Layer], monitor: Monitor) -> Layer:
    """The first table of a file, with those that are like it stacked under it."""
    parts = [Part(layer, Records(), is_asked_for=False) for layer in tables]
    if len(parts) == 1:
        return tables[0]
    first, *others = _groups(_without_copies(parts, monitor), may_link=False)
    _report_unread([part.layer for group in others for part, _ in group], monitor)
    return stack(first, monitor)


def _main_table(parts: Sequence[Part]) -> Part:
    """The first, unless a longer one says more of where and when, as after a sheet of notes."""
    if len(parts) == 1:
        return parts[0]
    longer = [part for part in parts if len(part.layer) > len(parts[0].layer)]
    return max([parts[0], *longer], key=lambda part: part.standing)


def _without_copies(parts: Sequence[Part], monitor: Monitor) -> list[Part]:
    kept = [parts[0]]
    for part in parts[1:]:
        layer = part.layer
        same = next((one.layer for one in kept if _are_equal(one.layer, layer)), None)
        if same is None or len(layer) == 0:
            kept.append(part)
            continue
        text = tr("'{table}' has the same rows as '{other}', and they are counted once.")
        monitor.warn(text.format(table=layer.name, other=same.name), "overlap_removed", len(layer))
    return kept


def _are_equal(one: Layer, other: Layer) -> bool:
    shapes = np.asarray(one.shapes), np.asarray(other.shapes)
    return one.frame.equals(other.frame) and np.array_equal(*shapes)


def _groups(parts: Sequence[Part], may_link: bool) -> list[list[Member]]:
    """Each table joins the group whose first table it is most like, or starts one."""
    groups: list[list[Member]] = []
    for part in parts:
        part.layer.monitor.check()
        options = [(group, line_up(group[0][0], part)) for group in groups if len(part.layer)]
        for group, pairs in sorted(options, key=lambda option: -len(option[1])):
            if pairs and are_alike(group[0][0], part, pairs):
                linked = (_adds_columns(member, part, pairs) for member, _ in group)
                if not (may_link and any(linked)):
                    group.append((part, pairs))
                    break
        else:
            groups.append([(part, {name: name for name in part.layer.frame})])
    return groups


def _adds_columns(first: Part, part: Part, pairs: dict[str, str]) -> bool:
    """Whether a like table says more of the same crashes, as one of people with their places."""
    if len(pairs) == len(part.layer.frame.columns) and part.is_placed:
        return False
    if list(first.layer.frame) == list(part.layer.frame):
        return False
    found = find_link(first, part)
    return found is not None and (found.shared >= _NEARLY_ALL or not part.is_placed)


def _stacked(group: list[Member], monitor: Monitor) -> Part:
    first = group[0][0]
    return first if len(group) == 1 else replace(first, layer=stack(group, monitor))


def _report_unused(
    unused: Sequence[Part], file: Sequence[Layer], crashes: Part, monitor: Monitor
) -> None:
    """A sheet is taken for notes, unless it looks like crashes or its file gave nothing else."""
    doubtful = [
        part
        for part in unused
        if len(unused) == len(file)
        or (part.is_placed and (part.has_days or part.dating.named_year))
    ]
    _report_unread([part.layer for part in unused if part not in doubtful], monitor)
    if doubtful:
        text = tr(
            "Not used: {tables}. It is empty, or has neither the columns of '{main}' nor its crash "
            "ids, so crashes or their severity may be missing. Give it the same headings or the "
            "same id column, or leave it out."
        )
        tables = listing(f"'{part.layer.name}'" for part in doubtful)
        monitor.warn(
            text.format(tables=tables, main=crashes.layer.name), "table_unused", len(doubtful)
        )


def _report_unread(tables: Sequence[Layer], monitor: Monitor) -> None:
    """What was doubted in reading them no longer matters."""
    if tables:
        prefixes = tuple(speaking_of(table.name, monitor).prefix for table in tables)
        monitor.findings[:] = [
            one for one in monitor.findings if not one.message.startswith(prefixes)
        ]
        text = tr(
            "These tables are not like the one that was read, and were left out: {tables}. For one "
            "of them, use Import table and give the sheet ([[sheet]])."
        )
        names = listing(f"'{table.name}'" for table in tables)
        monitor.warn(text.format(tables=names), "sheets_unread", len(tables))

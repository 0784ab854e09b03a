"""The public interface as the plugin now has it, and the reference page made from its help.

`python -m blackspot.tools.interface` writes docs/reference.md and adds to the recorded interface.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..core.checks.kinds import kinds
from ..processing.algorithm import PLUGIN_FOLDER, group_names
from ..processing.parameters import finding_fields

RECORD = PLUGIN_FOLDER / "tests" / "data" / "interface.txt"
REFERENCE = PLUGIN_FOLDER / "docs" / "reference.md"


def promises(provider: Any) -> set[str]:
    """One line for each thing that a script or a saved model may rely on."""
    return {
        f"{algorithm.name()}: {line}"
        for algorithm in provider.algorithms()
        for line in _promises(algorithm)
    } | {f"finding {code}" for code in kinds()}


def reference(provider: Any) -> str:
    groups = list(group_names())
    algorithms = [one for one in provider.algorithms() if one.groupId() in groups]
    algorithms.sort(key=lambda one: (groups.index(one.groupId()), one.name()))
    lines = [
        "# Algorithm reference",
        "",
        "Made from the help text by `make reference`. Each id follows `blackspot:`. A choice is",
        "given by its number. In a field's name, `#` stands for digits. Every algorithm also gives",
        "the number `VERDICT`, and sections get the fields `caution` and `findings`.",
        "",
        "| Group | Id | Name |",
        "|---|---|---|",
        *(f"| {a.group()} | [`{a.name()}`](#{a.name()}) | {a.displayName()} |" for a in algorithms),
    ]
    for algorithm in algorithms:
        lines += [
            "",
            f"## {algorithm.name()}",
            "",
            f"**{algorithm.displayName()}.** {algorithm.help_text}",
        ]
        lines += ["", "| Parameter | Meaning | Default |", "|---|---|---|"]
        lines += map(_row, algorithm.parameterDefinitions())
        for title, labels in (
            ("Number", algorithm.number_outputs),
            ("Field", algorithm.output_fields),
        ):
            if labels:
                lines += ["", f"| {title} | Meaning |", "|---|---|"]
                lines += [f"| `{name}` | {label} |" for name, label in labels.items()]
    lines += ["", "## Findings", "", "See [findings and the verdict](findings.md).", ""]
    lines += ["| Code | Level | Meaning |", "|---|---|---|"]
    worst_first = sorted(kinds().items(), key=lambda pair: -pair[1].level)
    lines += [f"| `{code}` | {kind.level} | {kind.title} |" for code, kind in worst_first]
    return "\n".join(lines) + "\n"


def _is_required(parameter: Any) -> bool:
    is_optional = parameter.flags() & parameter.Flag.FlagOptional
    return not is_optional and _default(parameter) is None


def _default(parameter: Any) -> str | None:
    value = parameter.defaultValue()
    if isinstance(value, (int, float)) and not isinstance(value, bool):
        return f"{value:g}"
    return str(value) if isinstance(value, (str, bool, list)) else None


def _promises(algorithm: Any) -> Iterator[str]:
    if hasattr(algorithm, "output_fields"):
        required = filter(_is_required, algorithm.parameterDefinitions())
        yield f"requires {' '.join(sorted(parameter.name() for parameter in required))}"
        yield from (f"field {name}" for name in algorithm.output_fields)
        if algorithm.parameterDefinition("FINDINGS"):
            yield from (f"field {name}" for name in finding_fields())
        yield from (f"output {one.name()} {one.type()}" for one in algorithm.outputDefinitions())
    for parameter in algorithm.parameterDefinitions():
        yield f"parameter {parameter.name()} {parameter.type()} = {_default(parameter)}"
        for number, option in enumerate(parameter.options() if parameter.type() == "enum" else ()):
            yield f"choice {parameter.name()} {number} {option}"


def _row(parameter: Any) -> str:
    meaning = f"{parameter.description()}. {parameter.help()}"
    if parameter.type() == "enum":
        meaning += "".join(f"<br>{at}: {option}" for at, option in enumerate(parameter.options()))
    default = "required" if _is_required(parameter) else _default(parameter) or ""
    meaning = meaning.replace("|", r"\|").replace("*", r"\*")
    return f"| `{parameter.name()}` | {meaning} | {default} |"


def main() -> None:
    from qgis.core import QgsApplication

    from .headless import headless_qgis

    with headless_qgis():
        provider = QgsApplication.processingRegistry().providerById("blackspot")
        REFERENCE.write_text(reference(provider), encoding="utf-8")
        earlier = RECORD.read_text(encoding="utf-8").splitlines() if RECORD.exists() else []
        RECORD.write_text(
            "\n".join(sorted({*earlier, *promises(provider)})) + "\n", encoding="utf-8"
        )


if __name__ == "__main__":
    main()

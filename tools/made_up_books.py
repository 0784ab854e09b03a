"""XLSX and ODS files laid out as Excel and LibreOffice write them."""

from __future__ import annotations

import zipfile
from pathlib import Path


def links(**targets: str) -> str:
    each = (
        f'<Relationship Id="{name}" Type="r/{name}" Target="{to}"/>' for name, to in targets.items()
    )
    return f"<Relationships>{''.join(each)}</Relationships>"


XLSX = {
    "_rels/.rels": links(officeDocument="xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": links(
        one="1.xml", two="/xl/2.xml", sharedStrings="strings.xml", styles="styles.xml"
    ),
    "xl/workbook.xml": '<workbook><workbookPr date1904="0"/><sheets><sheet name="Codes" '
    'state="hidden" r:id="one"/><sheet name="Crashes" r:id="two"/></sheets></workbook>',
    "xl/strings.xml": "<sst><si><t>date</t></si><si><t>time</t></si><si><t>km</t></si>"
    "<si><r><t>pla</t></r><r><t>ce</t></r></si><si><t>መቐለ &amp; x</t></si></sst>",
    "xl/styles.xml": '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy"/>'
    '<numFmt numFmtId="165" formatCode="0.0 &quot;days&quot;"/>'
    '<numFmt numFmtId="166" formatCode="0.0%;[Red]-0.0%"/>'
    '<numFmt numFmtId="167" formatCode="0&quot;%&quot;"/></numFmts><cellXfs><xf/>'
    '<xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="165"/><xf numFmtId="9"/>'
    '<xf numFmtId="166"/><xf numFmtId="167"/></cellXfs></styleSheet>',
    "xl/1.xml": '<worksheet><row><c t="inlineStr"><is><t>code</t></is></c></row></worksheet>',
    "xl/2.xml": '<worksheet><sheetData><row r="1"><c r="B1" t="str"><v>Report</v></c></row>'
    '<row r="3"><c r="B3" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c>'
    '<c t="s"><v>3</v></c></row><row r="4"><c r="B4" s="1"><v>43861</v></c><c s="2"><v>0.75</v>'
    '</c><c s="3"><f>1+1</f><v>12.345</v></c><c t="s"><v>4</v></c></row><row r="5">'
    '<c r="B5" s="1"><v>43862</v></c><c r="D5"><v>7</v></c></row></sheetData></worksheet>',
}


def ods_row(*cells: tuple[str, str]) -> str:
    each = (f"<table:table-cell {kind}>{inside}</table:table-cell>" for kind, inside in cells)
    return f"<table:table-row>{''.join(each)}</table:table-row>"


def ods_value(kind: str, value: object) -> tuple[str, str]:
    attribute = "value" if kind == "float" else f"{kind}-value"
    return f'office:value-type="{kind}" office:{attribute}="{value}"', "<text:p>shown</text:p>"


def ods_text(text: str) -> tuple[str, str]:
    return 'office:value-type="string"', f"<text:p>{text}</text:p>"


ODS = {
    "content.xml": '<office:document-content><table:table table:name="Empty"/>'
    '<table:table table:name="Crashes">'
    + ods_row(ods_text("Report"))
    + ods_row(('table:number-columns-repeated="16384"', ""))
    + ods_row(*map(ods_text, ["date", "time", "km", "place"]))
    + ods_row(
        ods_value("date", "2020-01-31"),
        ods_value("time", "PT18H00M00S"),
        ods_value("float", "12.345"),
        ods_text("መቐለ<text:s/>&amp; x"),
    )
    + ods_row(ods_value("date", "2020-02-01"), ("", ""), ods_value("float", "7"))
    + '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    "</table:table></office:document-content>"
}
BOOKS = {"t.xlsx": XLSX, "t.ods": ODS}


def save(path: Path, parts: dict[str, str]) -> Path:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        for name, content in parts.items():
            book.writestr(name, content)
    return path


def xlsx_of(folder: Path, *rows: tuple[str, str], name: str = "value") -> Path:
    """A sheet whose header is `n` and `name`. A row is its attributes and its second cell."""
    head = "".join(f'<c t="str"><v>{text}</v></c>' for text in ("n", name))
    body = "".join(f"<row {more}><c><v>1</v></c>{cell}</row>" for more, cell in rows)
    sheet = f"<worksheet><row>{head}</row>{body}</worksheet>"
    return save(folder / "t.xlsx", {**XLSX, "xl/2.xml": sheet})


def ods_of(folder: Path, *rows: str, name: str = "value") -> Path:
    """As `xlsx_of`, from whole rows."""
    head = ods_row(ods_text("n"), ods_text(name))
    sheet = f'<a><table:table table:name="s">{head}{"".join(rows)}</table:table></a>'
    return save(folder / "t.ods", {"content.xml": sheet})


def ods_record(cell: tuple[str, str], attributes: str = "") -> str:
    return ods_row(ods_value("float", 1), cell).replace("-row>", f"-row {attributes}>", 1)

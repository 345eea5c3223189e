"""Writes .xlsx files with the standard library alone."""

import datetime
import zipfile
from xml.sax.saxutils import escape

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006/relationships"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
# Excel's own formats: general, a date with its time, h:mm:ss and [h]:mm:ss.
_FORMATS = 0, 22, 21, 46
_DAY = datetime.timedelta(days=1)


def _cell(value, day_zero):
    if value is None:
        return "<c/>"
    if isinstance(value, str):
        return f'<c t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    style = 0
    if isinstance(value, datetime.datetime):
        style, value = 1, (value - day_zero) / _DAY
    elif isinstance(value, datetime.time):
        style, value = 2, (3600 * value.hour + 60 * value.minute + value.second) / 86400
    elif isinstance(value, datetime.timedelta):
        style, value = 3, value / _DAY
    return f'<c s="{style}"><v>{value!r}</v></c>'


def _sheet(rows, day_zero):
    lines = [
        f'<row r="{n}">{"".join(_cell(value, day_zero) for value in row)}</row>'
        for n, row in enumerate(rows, 1)
    ]
    data = f'<sheetData>{"".join(lines)}</sheetData>'
    return f'<worksheet xmlns="{_MAIN}">{data}</worksheet>'


def write_workbook(path, sheets, from_1904=False):
    """sheets holds the rows of each sheet, by its name."""
    day_zero = datetime.datetime(*((1904, 1, 1) if from_1904 else (1899, 12, 30)))
    flag = from_1904 if isinstance(from_1904, str) else int(from_1904)
    entries, relations, parts = "", "", {}
    for n, (name, rows) in enumerate(sheets.items(), 1):
        target = f"worksheets/sheet{n}.xml"
        entries += f'<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>'
        relations += f'<Relationship Id="r{n}" Target="{target}" '
        relations += f'Type="{_RELATIONS}/worksheet"/>'
        parts[target] = _sheet(rows, day_zero)
    parts["workbook.xml"] = (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}">'
        f'<workbookPr date1904="{flag}"/>'
        f"<sheets>{entries}</sheets></workbook>"
    )
    parts[
        "_rels/workbook.xml.rels"
    ] = f'<Relationships xmlns="{_PACKAGE}">{relations}</Relationships>'
    styles = "".join(f'<xf numFmtId="{n}" applyNumberFormat="1"/>' for n in _FORMATS)
    parts[
        "styles.xml"
    ] = f'<styleSheet xmlns="{_MAIN}"><cellXfs>{styles}</cellXfs></styleSheet>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in parts.items():
            archive.writestr(f"xl/{name}", xml)
    return path

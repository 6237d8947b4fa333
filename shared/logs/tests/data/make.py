"""Writes the workbooks of this folder. It needs openpyxl and odfpy, which share no code with our reader."""

import datetime
import pathlib
from typing import Any

import openpyxl
from odf import opendocument, table, text
from openpyxl.utils.datetime import CALENDAR_MAC_1904

Sheets = dict[str, list[list[Any]]]

FOLDER = pathlib.Path(__file__).parent
START = datetime.datetime(2024, 3, 4)
NOTES: list[list[Any]] = [["Exported by the works"], ["Meter", 7]]


def log(rates: list[Any]) -> list[list[Any]]:
    rows = [[START + datetime.timedelta(hours=12 * index), rate] for index, rate in enumerate(rates)]
    return [["Flow report"], [], ["Time", "Flow (m3/h)"], *rows]


def write_xlsx(name: str, sheets: Sheets, counts_from_1904: bool = False) -> None:
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.worksheets[0])
    if counts_from_1904:
        workbook.epoch = CALENDAR_MAC_1904
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(FOLDER / name)


def ods_cell(value: Any) -> table.TableCell:
    if isinstance(value, datetime.datetime):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, datetime.time):
        return table.TableCell(valuetype="time", timevalue=value.strftime("PT%HH%MM%SS"))
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell


def write_ods(name: str, sheets: Sheets) -> None:
    document = opendocument.OpenDocumentSpreadsheet()
    for title, rows in sheets.items():
        sheet = table.Table(name=title)
        for values in rows:
            row = table.TableRow()
            for value in values:
                row.addElement(ods_cell(value))
            sheet.addElement(row)
        document.spreadsheet.addElement(sheet)
    document.save(str(FOLDER / name))


LOG: Sheets = {"Notes": NOTES, "Flow": log([1.125, 9, "#N/A", 8, 0.1 + 0.2, 7])}
PRICES: Sheets = {"Tariff": [["From", "Price"], [datetime.time(0), -0.02], [datetime.time(6, 30), 0.215]]}

write_xlsx("log.xlsx", LOG)
write_xlsx("log-1904.xlsx", LOG, counts_from_1904=True)
write_ods("log.ods", LOG)
write_xlsx("prices.xlsx", PRICES)
write_ods("prices.ods", PRICES)
write_xlsx("two-meters.xlsx", {"North": log([5, 9]), "South": log([1, 2])})

"""Writes rows as .xlsx with openpyxl, behind a sheet of notes. Text like 2016-04-24 becomes a date."""

import datetime
import json
import re
import sys

from openpyxl import Workbook

case = json.load(sys.stdin)
book = Workbook()
book.active.append(["Notes", "Measured in summer", "by hand", "in Kyiv", "and", "near", "it"])
sheet = book.create_sheet("Дані")
for row in case["rows"]:
    sheet.append([datetime.date.fromisoformat(cell) if re.fullmatch(r"\d{4}-\d\d-\d\d", str(cell)) else cell for cell in row])
book.save(case["path"])
print("null")

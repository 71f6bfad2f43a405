"""Made-up files for the tests of reading, and ways to look at what was read."""

import csv
import json
import re
from io import BytesIO, StringIO
from itertools import zip_longest
from textwrap import dedent

import numpy as np
import pytest

import pairwell as pw
from pairwell.api import unwrap
from pairwell.rules.table import stored_rules


def file(content, name="answers.csv"):
    if isinstance(content, str):
        content = dedent(content).lstrip("\n").encode()
    if not isinstance(content, bytes):
        return content
    opened = BytesIO(content)
    opened.name = name
    return opened


def read(content, second=None, **options):
    for option in "capacities", "couples":
        if option in options:
            options[option] = file(options[option], f"{option}.csv")
    return pw.read(file(content), file(second, "second.csv"), **options)


def problems(content, second=None, **options):
    with pytest.raises(pw.InputError) as caught:
        read(content, second, **options)
    return caught.value.problems


def refusal(content, second=None, **options):
    return "\n".join(map(str, problems(content, second, **options)))


def wishes(market, side=None):
    """Return everyone's choices as given, returned or not, like {"Ann": "Bo > Cy = Di"}."""
    scores = [{} for _ in market.agents]
    for who, whom, score in zip(*unwrap(market).preferences(), strict=True):
        scores[who].setdefault(score, []).append(str(market.agents[whom]))
    wanted = (
        np.full(len(scores), True) if side is None else unwrap(market).graph.side == (side == "b")
    )
    return {
        name: " > ".join(" = ".join(sorted(own[score])) for score in sorted(own, reverse=True))
        for name, own, keep in zip(market.agents, scores, wanted, strict=True)
        if keep
    }


def seats(market):
    """Return the capacities that are not 1."""
    pairs = zip(market.agents, unwrap(market).graph.capacity.tolist(), strict=True)
    return {name: capacity for name, capacity in pairs if capacity != 1}


def rules(market):
    """Return the rules as they are stored, but with bare names."""
    return json.loads(re.sub('"[ab]:', '"', json.dumps(stored_rules(unwrap(market)))))


def notes(market):
    return "\n".join(market.notes)


def rows_of(text):
    return list(csv.reader(StringIO(dedent(text).strip("\n"))))


def as_csv(rows, separator=",", line_end="\n", encoding="utf-8"):
    text = StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(rows)
    return text.getvalue().encode(encoding)


def as_workbook(sheets, kind="xlsx"):
    """Write {sheet name: rows, or CSV text}. Cells that are plain digits become numbers."""

    def typed(cell):
        plain = isinstance(cell, str) and cell.isdecimal() and str(int(cell)) == cell
        return int(cell) if plain else cell

    sheets = {
        name: [[*map(typed, row)] for row in (rows_of(rows) if isinstance(rows, str) else rows)]
        for name, rows in sheets.items()
    }
    output = BytesIO()
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](sheets, output)
    return file(output.getvalue(), f"answers.{kind}")


def _fill(sheet, rows):
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if cell != "":
                sheet.write(r, c, cell)


def _xlsx(sheets, output):
    import xlsxwriter

    with xlsxwriter.Workbook(output, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            _fill(book.add_worksheet(name), rows)


def _xls(sheets, output):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        _fill(book.add_sheet(name), rows)
    book.save(output)


def _ods(sheets, output):
    import pandas as pd

    with pd.ExcelWriter(output, engine="odf") as book:
        for name, rows in sheets.items():
            columns = dict(enumerate(zip_longest(*rows, fillvalue="")))
            pd.DataFrame(columns, dtype=object).to_excel(
                book, sheet_name=name, header=False, index=False
            )

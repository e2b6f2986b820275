"""Logs as text, and the bytes of binary files, made in memory."""

import datetime as dt
import io
import zipfile

import openpyxl

from exactq import Samples

LONG = [s * 7919 % 3001 + 1 for s in range(2500)]
TIMES = [205, 90, 47, 312, 128, 66, 180]
SEVEN = Samples(TIMES)
MORNING, NIGHT = dt.datetime(2026, 3, 2, 9), dt.datetime(2026, 3, 2, 23, 37)
HOUR = dt.timedelta(hours=1)
HMS = "0:{m:02}:{r:02}"


def log(header, row, footer="", opening=MORNING, times=TIMES):
    """In `row`, service runs from a to b and takes s seconds, or m minutes and r seconds."""
    lines = [header] if header else []
    for i, s in enumerate(times):
        a = opening + dt.timedelta(minutes=7 * i)
        b = a + dt.timedelta(seconds=s)
        fields = {"i": i, "id": 4101 + 3 * i, "ref": 1000 + 5077 * (i + 1) % 9000, "k": 1 + i % 3}
        fields |= {"s": s, "m": s // 60, "r": s % 60, "a": a, "b": b, "q": a - HOUR, "z": b + HOUR}
        fields |= {"who": "Ann Bo Cy Di Ed Flo Max".split()[i % 7], "x": 12.5 + 3.25 * (5 * i % 7)}
        fields |= {"e": 1772442000 + 420 * i, "f": 1772442000 + 420 * i + s}
        lines.append(row.format(**fields))
    return "\n".join([*lines, footer])


def saved(save, *arguments, **named):
    stream = io.BytesIO()
    save(stream, *arguments, **named)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def archive(name, content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()

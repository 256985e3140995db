"""Fills a stopped server's store with copies of its vehicles: their jobs, versions and trails.

The vehicles must be named van-00000, van-00001 and so on. A copy's name and job ids are as long as
the original's, so they can be replaced inside the stored messages. The server assesses the copies
when it next starts, as it does the vehicles of an older store.

Usage: copy_vehicles.py STORE.db VEHICLES
"""

import sqlite3
import sys
from typing import Any

OF_ITS_JOBS = "job_id IN (SELECT id FROM jobs WHERE vehicle = ?)"
TABLES = {
    "jobs": "vehicle = ?",
    "job_documents": OF_ITS_JOBS,
    "events": OF_ITS_JOBS,
    "calibrations": "vehicle = ?",
    "activations": "vehicle = ?",
}


def renamed(value: Any, names: dict[str, str]) -> Any:
    for old, new in names.items():
        if isinstance(value, str):
            value = value.replace(old, new)
        elif isinstance(value, bytes):
            value = value.replace(old.encode(), new.encode())
    return value


def copy(db: sqlite3.Connection, original: sqlite3.Row, number: int) -> None:
    old, name = original["name"], f"van-{number:05}"
    jobs = db.execute("SELECT id FROM jobs WHERE vehicle = ?", [old])
    names = {old: name, **{job: f"{number:05}{job[5:]}" for (job,) in jobs}}
    for table, condition in TABLES.items():
        for row in db.execute(f"SELECT * FROM {table} WHERE {condition}", [old]).fetchall():
            unique = ("number", "request_id")
            values = [None if key in unique else renamed(row[key], names) for key in row.keys()]
            db.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(values))})", values)
    db.execute(
        "INSERT INTO vehicles (name, active_version) VALUES (?, ?)",
        [name, original["active_version"]],
    )
    db.execute("INSERT INTO unassessed VALUES (?)", [name])


def main(store: str, vehicles: int) -> None:
    with sqlite3.connect(store) as db:
        db.row_factory = sqlite3.Row
        originals = db.execute("SELECT * FROM vehicles ORDER BY name").fetchall()
        for number in range(len(originals), vehicles):
            copy(db, originals[number % len(originals)], number)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))

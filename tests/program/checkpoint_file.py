"""Rewrites a checkpoint as another release might have written it. See docs/output.md."""

import json
from contextlib import contextmanager

import h5py
import numpy as np


def fnv1a(text):
    value = 0xCBF29CE484222325
    for byte in text:
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return f"{value:016x}".encode()


def checksum(words):
    """The sum of SplitMix64's finaliser of each word plus its place."""
    mixed = words.ravel().view(np.uint64)
    mixed = mixed + np.arange(1, mixed.size + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        mixed = (mixed ^ mixed >> np.uint64(shift)) * np.uint64(factor)
    return int((mixed ^ mixed >> np.uint64(31)).sum())


@contextmanager
def edited(path):
    """Gives the header, in which each column has its `words`, and saves it afterwards."""
    with h5py.File(path, "r+") as file:
        header = json.loads(file["header"][()].tobytes().split(b"\n", 1)[1])
        for table in header["tables"]:
            words = file[f"state.{table['name']}"][()].reshape(table["rows"], table["width"])
            table.setdefault("columns", [{"count": table["width"]}])  # format 1 has none
            ends = np.cumsum([column["count"] for column in table["columns"]])
            for column, part in zip(table["columns"], np.split(words, ends[:-1], 1), strict=True):
                column["words"] = part
        yield header
        for table in header["tables"]:
            words = np.ascontiguousarray(np.hstack([c.pop("words") for c in table["columns"]]))
            table.update(width=words.shape[1], checksum=checksum(words))
            if file.attrs["format"] == 1:
                del table["columns"]
            del file[f"state.{table['name']}"]
            file[f"state.{table['name']}"] = words
        body = json.dumps(header).encode()
        del file["header"]
        file["header"] = np.frombuffer(fnv1a(body) + b"\n" + body, np.uint8)


def columns(header, table):
    return next(each["columns"] for each in header["tables"] if each["name"] == table)


def column(header, table, name):
    return next(each for each in columns(header, table) if each["name"] == name)


def drop(header, table, *names):
    listed = columns(header, table)
    assert set(names) <= {each["name"] for each in listed}
    listed[:] = [each for each in listed if each["name"] not in names]

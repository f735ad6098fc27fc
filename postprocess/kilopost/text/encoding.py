"""From the bytes of a file to text."""

import re
from collections.abc import Iterator

from kilopost.errors import InputError
from kilopost.text.notation import NOTATION

# Windows-1252 read as Shift_JIS gives lone kanji; Japanese gives runs of them.
# Its capitals give half-width katakana, but as in GRÖßE, inside a word.
_JAPANESE = re.compile(
    r"[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]{2}|[\u3000\uff01-\uff5e]"
    r"|[ｦ-ﾟ]{3}|(?<![A-Za-z])[ｦ-ﾟ]{2}(?![A-Za-z])"
)
# An everyday kanji as a word of its own, which in Windows-1252 would be a sign and an accent.
_KANJI_WORD = re.compile(rb"[\x88-\x9f](?<![A-Za-z\x80-\xff].)[\x80-\xfc](?![A-Za-z])")


def _encodings(data: bytes) -> Iterator[str]:
    marks = NOTATION["byte_order_marks"]
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if marked := [encoding for encoding, mark in marks.items() if head.startswith(bytes(mark))]:
        yield marked[0]
    elif 8 * max(even, odd) > len(head):  # the zero bytes of UTF-16's ASCII characters
        yield "utf-16-le" if odd > even else "utf-16-be"
    else:
        yield "utf-8"
        if not (_JAPANESE.search(data.decode("cp932", "replace")) or _KANJI_WORD.search(data)):
            yield "cp1252"
        yield from ("cp932", "cp1252")


def decode(data: bytes, encoding: str | None = None) -> str:
    """Finds the encoding unless given. The text has no byte-order mark, and its lines end in LF."""
    if data.startswith(tuple(map(bytes, NOTATION["workbook_marks"].values()))):
        raise InputError("this is a workbook or an archive; save the sheet as CSV")
    for candidate in [encoding] if encoding else _encodings(data):
        try:
            text = data.decode(candidate)
        except UnicodeDecodeError:
            continue
        except LookupError as error:
            raise InputError(f"unknown encoding '{candidate}'") from error
        return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("cannot decode the text; name its encoding with --encoding")

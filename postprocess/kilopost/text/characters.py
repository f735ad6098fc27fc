"""Characters as people type them: spaces, dashes and full-width forms."""

import re
import unicodedata

from kilopost.text.notation import NOTATION

_WIDE = NOTATION["full_width"]
_ASCII = {ord(form): sign for sign, forms in NOTATION["ascii_for"].items() for form in forms} | {
    code: chr(code - _WIDE["first"] + _WIDE["first_ascii"])
    for code in range(_WIDE["first"], _WIDE["last"] + 1)
}
_BLANKS = "".join(NOTATION["blanks"])
_FORMULA_SIGNS = frozenset(NOTATION["formula_signs"])
_SUMMARY = re.compile(
    "|".join(
        rf"(?<![^\W_]){w}(?![^\W_])" if w.isascii() else rf"{w}(?![^\W_])"
        for w in NOTATION["summary_words"]
    ),
    re.IGNORECASE,
)


def plain(text: str) -> str:
    """A heading or a label, trimmed, in one form for all that Unicode holds to be the same."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip()


def in_ascii(text: str) -> str:
    """A number, unit or time, trimmed, with ASCII for every character that reads as it."""
    return (text if text.isascii() else plain(text).translate(_ASCII)).strip(_BLANKS)


def legible(text: str) -> str:
    """An argument or a file name that the locale could not decode, read as UTF-8."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def is_summary(label: str) -> bool:
    """Whether a row's label, such as `Daily total` or `合計`, says that it sums up other rows."""
    return bool(_SUMMARY.search(label))


def without_apostrophe(cell: str) -> str:
    """Drops the apostrophe that keeps a spreadsheet from taking a name for a formula."""
    return cell[1:] if cell[:1] == "'" and cell[1:2] in _FORMULA_SIGNS else cell

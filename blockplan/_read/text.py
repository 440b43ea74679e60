"""From bytes to text, whatever program saved them."""

import codecs
import re
import unicodedata

from blockplan._errors import InputError
from blockplan._read.log import Log, unreadable_as_error
from blockplan._read.source import Source, existing_file

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")  # the likeliest first
_OTHERS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]
_SAMPLE = 2000  # bytes: enough to tell UTF-16
_USUAL_SIGNS = "‘’“”„–—…°²€£§«»·×®©™\u00a0"


def read_bytes(source: Source, log: Log) -> bytes:
    path = existing_file(source)
    log.record(path)
    with unreadable_as_error(source.label, "a file"):
        return path.read_bytes()


def decode(data: bytes, source: Source, log: Log) -> str:
    encoding = encoding_of(data, source, log)
    try:
        return data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\0")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{source.label}, line {line}: the text is not {encoding}. {_remedy(source)}"
        ) from error


def encoding_of(data: bytes, source: Source, log: Log) -> str:
    """The encoding that is marked or asked for. A guess at a code page gives a warning."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if "encoding" in source.options:
        return str(source.options["encoding"])
    # In UTF-16, every other byte of a digit, a delimiter or a Latin letter is zero.
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) > len(data[:_SAMPLE]) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    lenient = data.decode("utf-8", "replace")
    # If at most a quarter of the non-ASCII characters are bad, it is UTF-8 with some damage.
    if lenient.count("\ufffd") <= len(re.findall(r"[^\x00-\x7f]", lenient)) / 4:
        return "utf-8"
    encoding = _likeliest_code_page(data)
    words = re.findall(r"\w*[^\x00-\x7f]\w*", data.decode(encoding, "replace")) or [""]
    log.warn(
        f"{source.label} does not state its encoding and was read as {encoding}, which gives "
        f"'{words[0][:40]}'. Is that wrong? {_remedy(source)}"
    )
    return encoding


def _remedy(source: Source) -> str:
    option = f", or name its encoding, as in {source.how_to_set('encoding', 'cp1250')}"
    return f"Save the file as UTF-8{'' if source.setting == 'plan' else option}."


def _likeliest_code_page(data: bytes) -> str:
    # Split into words at digits and signs, which no East Asian character has as a second byte.
    pieces = re.split(rb"[\x00-/:-?]+", data[:200_000])
    words = b" ".join(piece for piece in pieces if not piece.isascii())
    oddities = {page: _oddities(words.decode(page, "replace")) for page in _LATIN}
    latin = min(_LATIN, key=oddities.__getitem__)
    high = sum(byte > 127 for byte in words)
    letters = len(re.findall(rb"[A-Za-z]", words))
    # It is Latin script if most letters are ASCII, or if many are and the others look right.
    if high < max(4, 0.8 * letters) or (high < 1.5 * letters and oddities[latin] <= high / 4):
        return latin
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_OTHERS).best()
    return best.encoding if best else latin


def _oddities(text: str) -> int:
    """Counts what words seldom hold: rare signs, signs between letters, a capital in mid-word."""
    mixed = (word for word in text.split() if not word.isupper())
    count = sum(sign.isupper() for word in mixed for sign in word[1:])
    for before, sign, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        is_letter = unicodedata.category(sign) in ("Lu", "Ll") and sign not in "ƒµ"
        if not sign.isascii() and not is_letter:
            is_inside = before.isalpha() and after.isalpha() and sign not in "’–—\u00a0"
            count += sign not in _USUAL_SIGNS or is_inside
    return count

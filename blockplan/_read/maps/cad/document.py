"""Opens a DXF file, whatever it says of its encoding, and even if parts of it are broken."""

import io
import re
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf import recover
from ezdxf.lldxf import encoding as escapes
from ezdxf.tools.codepage import toencoding

from blockplan._errors import InputError
from blockplan._model.wording import counted
from blockplan._read.log import Log
from blockplan._read.source import Source
from blockplan._read.text import encoding_of

_FIRST_IN_UTF8 = b"AC1021"


def open_drawing(source: Source, path: Path, log: Log) -> Any:
    data = path.read_bytes()
    if data.startswith(b"AutoCAD Binary DXF"):
        return ezdxf.readfile(path)
    text = data.decode(_encoding(data, source, log), "replace").lstrip("\ufeff")
    if not re.search(r"(?m)^\s*0\s*\nEOF\s*$", text.replace("\r", "")[-10_000:]):
        raise InputError(f"{source.label} is cut off, or is not DXF. Save or export it again.")
    try:
        return ezdxf.read(io.StringIO(text, newline=None))
    except (ezdxf.DXFError, ValueError, LookupError):
        return _recovered(text, source, log)


def _encoding(data: bytes, source: Source, log: Log) -> str:
    """Valid UTF-8 is taken as such whatever the file declares, as it hardly arises by chance."""
    version, page = (
        (re.findall(rb"\$%s\s+\d\s+(\S+)" % name, data[:100_000]) or [b""])[0]
        for name in (b"ACADVER", b"DWGCODEPAGE")
    )
    if "encoding" in source.options or "\ufffd" not in data.decode("utf-8", "replace"):
        return str(source.options.get("encoding", "utf-8"))
    stated = toencoding(page.decode("ascii", "replace").upper())
    # Many programs write the Western page, or none, whatever they use.
    is_credible = version < _FIRST_IN_UTF8 and stated != "cp1252"
    return stated if is_credible else encoding_of(data, source, log)


def _recovered(text: str, source: Source, log: Log) -> Any:
    """Drops the items that have text where a number belongs, then lets ezdxf mend the rest."""
    lines = re.split(r"\r\n|\r|\n", text.strip("\r\n"))
    records: list[list[tuple[str, str]]] = [[]]
    for code, value in zip(lines[::2], lines[1::2], strict=False):
        if code.strip() == "0":
            records.append([])
        records[-1].append((code, value))
    sound = [record for record in records if _is_sound(record)]
    kept = "".join(f"{code}\n{value}\n" for record in sound for code, value in record)
    drawing, auditor = recover.read(io.BytesIO(kept.encode("ascii", "dxfreplace")))
    lost = len(records) - len(sound) + len(auditor.errors)
    lost += sum(bool(re.search("(?i)delet|remov", fix.message)) for fix in auditor.fixes)
    what = f", and {counted(lost, 'broken item')} left out" if lost else ""
    log.warn(f"{source.label} is damaged, and was repaired{what}. Check what was read.")
    return drawing


def _is_sound(record: list[tuple[str, str]]) -> bool:
    if not record or record[0][1].strip() == "SECTION":
        return True
    try:
        [float(value) for code, value in record if 10 <= int(code) < 100]  # numeric codes
    except ValueError:
        return False
    return True


def unescaped(text: str) -> str:
    """From \\U+0413 and \\M+18FBC to the letters that they stand for."""
    text = re.sub(r"\\[Uu]\+([0-9A-Fa-f]{4})", lambda code: chr(int(code[1], 16)), text)
    text = escapes.decode_mif_to_unicode(text) if escapes.has_mif_encoding(text) else text
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")

"""Open what a bank delivers, XML or a zip of it, within stated limits."""

import codecs
import re
import zlib
from io import BytesIO
from pathlib import PurePosixPath
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

MEGABYTE = 2**20
MAX_SIZE = 30 * MEGABYTE
MAX_UNZIPPED = 60 * MEGABYTE
MAX_MEMBERS = 500
MAX_DEPTH = 40
MAX_ELEMENTS = 1_500_000
FEED = 2**16
DECLARATION = re.compile(rb"(?:\xef\xbb\xbf)?<\?xml\s[^>]*\?>")
NEXT_DOCUMENT = re.compile(rb"</(?:\w+:)?Document>\s*(?:\xef\xbb\xbf)?<(?:\?xml|(?:\w+:)?Document)")
STRAY_BYTE = re.compile("[\udc80-\udcff]")
WIDE = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    b"<\0": "utf-16-le",
    b"\0<": "utf-16-be",
}


class Refused(Exception):
    """`cause` picks the message, in the user's language; `detail` is a value or a place."""

    def __init__(self, cause: str, detail: object = "") -> None:
        super().__init__(cause, detail)
        self.cause, self.detail = cause, str(detail)[:200]


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK")


def unzip(data: bytes) -> list[tuple[str, bytes]]:
    """The archive's files, without those that macOS and Windows add."""
    if len(data) > MAX_SIZE:
        raise Refused("size", MAX_SIZE // MEGABYTE)
    try:
        with ZipFile(BytesIO(data)) as archive:
            members = [m for m in archive.infolist() if not _is_clutter(m.filename)]
            if len(members) > MAX_MEMBERS:
                raise Refused("members", MAX_MEMBERS)
            if sum(member.file_size for member in members) > MAX_UNZIPPED:
                raise Refused("unzipped", MAX_UNZIPPED // MEGABYTE)
            files = []
            for member in members:
                # Only these two methods can be read with a bound on what comes out.
                if member.flag_bits & 1 or member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                    raise Refused("packing", member.filename)
                with archive.open(member) as file:
                    files.append((member.filename, file.read(member.file_size + 1)))
    except (BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OSError) as error:
        raise Refused("zip") from error
    if not files:
        raise Refused("empty")
    return files


def _is_clutter(name: str) -> bool:
    last = PurePosixPath(name).name.lower()
    hidden = last.startswith(".") or last in ("thumbs.db", "desktop.ini")
    return hidden or name.endswith("/") or name.startswith("__MACOSX/")


def _recode(data: bytes) -> tuple[bytes, str | None]:
    """Editors save a file in another encoding and leave its declaration as it was."""
    for mark, encoding in WIDE.items():
        if data.startswith(mark):
            try:
                return data.decode(encoding).encode(), "utf-8"
            except UnicodeError as error:
                raise Refused("damaged", error) from error
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        data.decode()
    except UnicodeError:
        declared = DECLARATION.match(data.lstrip())
        if declared and re.search(rb"(?i)encoding\s*=\s*.(?!utf-?8)", declared[0]):
            return data, None
        # Some banks put names in Latin-1 into a file that is otherwise UTF-8.
        text = data.decode(errors="surrogateescape")
        data = STRAY_BYTE.sub(lambda stray: chr(ord(stray[0]) - 0xDC00), text).encode()
    return data, "utf-8"


def _as_one_document(data: bytes) -> bytes:
    """Some banks put several documents in one file, one after the other."""
    if not NEXT_DOCUMENT.search(data):
        return data
    first = DECLARATION.match(data)
    return b"%s<file>%s</file>" % (first[0] if first else b"", DECLARATION.sub(b"", data))


def parse(data: bytes) -> etree._Element:
    """The root element, with no namespace on any tag."""
    if len(data) > MAX_SIZE:
        raise Refused("size", MAX_SIZE // MEGABYTE)
    data, encoding = _recode(data)
    if not (data := data.strip(b" \t\r\n\x1a")):
        raise Refused("empty")
    if not data.startswith(b"<"):
        raise Refused("format")
    if b"<!DOCTYPE" in data:
        raise Refused("doctype")
    if data.count(b"<") > 2 * MAX_ELEMENTS:
        raise Refused("elements", MAX_ELEMENTS)
    try:
        root = _read(_as_one_document(data), encoding)
    except (etree.LxmlError, LookupError, ValueError) as error:
        raise Refused("damaged", getattr(error, "msg", error)) from error
    if root.getroottree().docinfo.doctype:  # in an encoding that hid it above
        raise Refused("doctype")
    return root


def _read(data: bytes, encoding: str | None) -> etree._Element:
    parser = etree.XMLPullParser(
        events=("start", "end"),
        encoding=encoding,
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
    )
    depth = count = 0
    for start in range(0, len(data), FEED):
        failure = None
        try:
            parser.feed(data[start : start + FEED])
        except etree.XMLSyntaxError as error:
            failure = error  # a limit that was passed before it is the better message
        for event, _element in parser.read_events():
            depth += 1 if event == "start" else -1
            count += event == "start"
            if depth > MAX_DEPTH:
                raise Refused("depth", MAX_DEPTH)
        if count > MAX_ELEMENTS:
            raise Refused("elements", MAX_ELEMENTS)
        if failure:
            raise failure
    root = parser.close()
    for element in root.iter(etree.Element):
        element.tag = element.tag.rpartition("}")[2]
    return root

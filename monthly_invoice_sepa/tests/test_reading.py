"""The bank's files, read without a database."""

import contextlib
from zipfile import ZIP_BZIP2

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from ..rules import answers, bank_xml
from .bank import block, detail, entry, euros, report, statement, status, tag, zipped

REPORT = report(block(status("A", 70), status("B", 5, None, "ACSC"), status("C", 9.5, "MD06")))
STATEMENT = statement(entry(53, detail("A", 50)), entry(30, detail("B", 10), detail("C", 20)))


def returns(file):
    return [
        (one.end_to_end_id, one.amount and float(one.amount), float(one.fee), one.reason_code)
        for answer in answers.read(file)
        for one in answer.returns
    ]


def charge(amount, included=None):
    return tag("Chrgs/Rcrd", euros("Amt", amount) + tag("ChrgInclInd", included))


@pytest.mark.parametrize("version", ["03", "10"])
def test_a_status_report(version):
    items = [
        status("A", 70),
        status("B", 5, None, "ACSC"),
        status("C", 5, "AM04", "PDNG"),
        status("NOTPROVIDED", None, "MD01", None),
    ]
    file = report(block(*items), state="PART", version=version)
    assert returns(file) == [("A", 70, 0, "AM04"), ("", None, 0, "MD01")]


def test_status_and_reason_come_down_from_the_block():
    file = report(block(status("A", 70, None, None), state="RJCT", code="FF01"))
    assert returns(file) == [("A", 70, 0, "FF01")]


def test_a_report_on_credit_transfers_holds_no_return():
    [answer] = answers.read(report(block(status("A", 70)), state="RJCT", of="001"))
    assert (answer.returns, answer.rejections) == ([], [])


@pytest.mark.parametrize("message", ["052", "053", "054"])
@pytest.mark.parametrize("version", ["02", "04", "08"])
def test_statements(message, version):
    state = tag("Cd", "BOOK") if version == "08" else "BOOK"
    file = statement(entry(53, detail("A", 50), state=state), version=f"{message}.001.{version}")
    assert returns(file) == [("A", 50, 3, "AM04")]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (entry(50, detail("A")), [(50, 0)]),
        (entry(50), [(50, 0)]),
        (
            entry(50, detail("A", code=None), kind=None, more=tag("BkTxCd/Prtry/Cd", "NRTI+109+9")),
            [(50, 0)],
        ),
        (entry(50, detail("A"), kind=None), [(50, 0)]),
        (
            entry(50, detail("A", code=None), kind="IDDT/ESDD", more=tag("RvslInd", "true")),
            [(50, 0)],
        ),
        (entry(53, detail("A", more=charge(3))), [(50, 3)]),
        (entry(53, detail("A"), more=tag("Chrgs", euros("Amt", 3))), [(50, 3)]),
        (entry(53, detail("A", more=euros("Amt", 53) + charge(3, "true"))), [(50, 3)]),
        (entry(53, detail("A", more=euros("Amt", 50) + charge(3))), [(50, 3)]),
        (entry(50, detail("A", more=charge(3, "false"))), [(50, 3)]),
        (entry(50, detail("A", 50, more=charge(3))), [(50, 3)]),
        (entry(33, detail("A", 10), detail("B", 20)), [(10, 3), (20, 0)]),
        (entry(30, detail("A", 10), detail("B")), [(10, 0), (20, 0)]),
        (entry(30, detail("A"), detail("B")), [(None, 0), (None, 0)]),
        (entry(36, *[detail("A", more=euros("Amt", 18) + charge(3))] * 2), [(15, 3)] * 2),
        (entry(36, *[detail("A", more=euros("Amt", 15) + charge(3))] * 2), [(15, 3)] * 2),
        (entry(90, detail("A", 10), detail("B", 80, None), kind=None), [(10, 0)]),
        # A debit collected, one paid, transfers that come back either way, a fee, a pending entry.
        (entry(50, detail("A", 50, None), side="CRDT", kind="IDDT/ESDD"), []),
        (entry(50, detail("A", 50, None, "M1"), kind="RDDT/ESDD"), []),
        (entry(50, detail("A", 50), side="CRDT", kind="ICDT/RRTN"), []),
        (entry(50, detail("A", 50), side="CRDT", kind=None), []),
        (entry(50, detail("A", 50), kind="RCDT/RRTN"), []),
        (entry(50, detail("A", 50), side="CRDT", kind="RDDT/UPDD"), []),
        (entry(3, detail("A", 3), kind="IDDT/CHRG"), []),
        (entry(50, detail("A", 50), state="PDNG"), []),
    ],
    ids=lambda _value: "",
)
def test_amounts_and_fees_of_an_entry(written, expected):
    assert [one[1:3] for one in returns(statement(written))] == expected


@pytest.mark.parametrize(
    "saved",
    [
        REPORT.decode().encode("utf-8-sig"),
        REPORT.decode().encode("utf-16"),
        REPORT.decode().replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        REPORT.replace("ä".encode(), "ä".encode("latin-1")),
        REPORT.replace(b"UTF-8", b"UTF-16"),
        b"\r\n" + REPORT.replace(b"><", b">\r\n  <") + b"\r\n",
        REPORT.replace(b"<", b"<p:")
        .replace(b"<p:/", b"</p:")
        .replace(b"<p:?", b"<?")
        .replace(b"xmlns", b"xmlns:p"),
    ],
    ids=["bom", "utf-16", "latin-1", "mixed", "misdeclared", "windows", "prefixed"],
)
def test_a_file_as_it_gets_saved(saved):
    assert answers.read(saved) == answers.read(REPORT)


def cause(read, data):
    with pytest.raises(bank_xml.Refused) as caught:
        read(data)
    return caught.value.cause


def test_refusals(tmp_path):
    (secret := tmp_path / "secret").write_text("secret")
    entity = f'<!DOCTYPE Document [<!ENTITY x SYSTEM "{secret.as_uri()}">]><Document>&x;</Document>'
    for data, expected in (
        (entity.encode(), "doctype"),
        (entity.encode("utf-16"), "doctype"),
        (b"<a>" * 10_000, "depth"),
        (b"<a>" + b"<b/>" * (2 * bank_xml.MAX_ELEMENTS), "elements"),
        (REPORT + b" " * bank_xml.MAX_SIZE, "size"),
        (b"<html/>", "format"),
        (REPORT.replace(b"70.00", b"70,00"), "amount"),
        (REPORT.replace(b"70.00", b"-70"), "amount"),
        (REPORT.replace(b"70.00", b"NaN"), "amount"),
        (REPORT.replace(b"2027-03-15", b"15/03/2027"), "date"),
        (STATEMENT.replace(b"DBIT", b""), "incomplete"),
    ):
        assert cause(answers.read, data) == expected


def test_archives():
    files = {"March/": b"", "March/a.xml": REPORT, "__MACOSX/March/._a.xml": b"\0"}
    assert bank_xml.unzip(zipped(files)) == [("March/a.xml", REPORT)]
    for data, expected in (
        (zipped({"a.xml": b" " * (bank_xml.MAX_UNZIPPED + 1)}), "unzipped"),
        (zipped({f"{n}.xml": b"" for n in range(bank_xml.MAX_MEMBERS + 1)}), "members"),
        (zipped(files, ZIP_BZIP2), "packing"),
        (zipped(files)[:-10], "zip"),
        (zipped({}), "empty"),
    ):
        assert cause(bank_xml.unzip, data) == expected


files = st.sampled_from([REPORT, STATEMENT])


@given(files, st.data())
def test_a_file_cut_off_anywhere_is_refused(file, data):
    cause(answers.read, file[: data.draw(st.integers(0, len(file) - 1))])


@st.composite
def damaged(draw, originals):
    file = bytearray(draw(originals))
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(file) - 1))
        file[start : start + draw(st.integers(0, 3))] = draw(st.binary(max_size=3))
    return bytes(file)


@st.composite
def miswritten(draw):
    """Well-formed XML, with elements missing or holding anything."""
    root = bank_xml.parse(draw(files))
    values = st.text("0123456789.-+eE NaRJCT", max_size=12)
    for element in draw(st.lists(st.sampled_from(list(root.iter())[1:]), max_size=4, unique=True)):
        if draw(st.booleans()):
            element.text = draw(values)
        else:
            element.getparent().remove(element)
    return etree.tostring(root)


@settings(max_examples=300)
@given(damaged(files) | miswritten())
def test_damage_gives_a_refusal_or_sound_returns(file):
    with contextlib.suppress(bank_xml.Refused):
        found = returns(file)
        assert len(found) <= 3
        assert all((amount or 0) >= 0 and fee >= 0 for _id, amount, fee, _code in found)


@settings(max_examples=300)
@given(damaged(st.just(zipped({"a.xml": REPORT}))))
def test_a_damaged_archive_is_refused_or_gives_its_file(archive):
    with contextlib.suppress(bank_xml.Refused):
        assert [content for _name, content in bank_xml.unzip(archive)] == [REPORT]

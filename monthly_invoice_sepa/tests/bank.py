"""Writes what a bank answers."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo


def tag(path, content, attributes=""):
    """Nested elements around the content; nothing when there is none."""
    if content is None:
        return ""
    for name in reversed(path.split("/")):
        content, attributes = f"<{name}{attributes}>{content}</{name}>", ""
    return content


def euros(path, amount, currency="EUR"):
    return tag(path, None if amount is None else f"{amount:.2f}", f' Ccy="{currency}"')


def document(version, content):
    namespace = f' xmlns="urn:iso:std:iso:20022:tech:xsd:{version}"'
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n' + tag("Document", content, namespace)
    ).encode()


def header(day):
    return tag("GrpHdr", tag("MsgId", "ANSWER-1") + tag("CreDtTm", f"{day}T08:00:00+01:00"))


def status(reference=None, amount=None, code="AM04", state="RJCT", mandate=None, due=None):
    original = euros("Amt/InstdAmt", amount) + tag("ReqdColltnDt", due)
    original += tag("MndtRltdInf/MndtId", mandate) + tag("Dbtr/Nm", "Bäckerei Groß")
    content = tag("OrgnlEndToEndId", reference) + tag("TxSts", state)
    return tag("TxInfAndSts", content + tag("StsRsnInf/Rsn/Cd", code) + tag("OrgnlTxRef", original))


def block(*items, name="BLOCK", state=None, code=None):
    content = tag("OrgnlPmtInfId", name) + tag("PmtInfSts", state) + tag("StsRsnInf/Rsn/Cd", code)
    return tag("OrgnlPmtInfAndSts", content + "".join(items))


def report(*blocks, file="FILE", state=None, code=None, day="2027-03-15", of="008", version="03"):
    group = tag("OrgnlMsgId", file) + tag("OrgnlMsgNmId", f"pain.{of}.001.08")
    group += tag("GrpSts", state) + tag("StsRsnInf/Rsn/Cd", code)
    content = header(day) + tag("OrgnlGrpInfAndSts", group) + "".join(blocks)
    return document(f"pain.002.001.{version}", tag("CstmrPmtStsRpt", content))


def reject(collection, code="AM04", day="2027-03-15"):
    return report(block(status(collection.end_to_end_id, collection.amount, code)), day=day)


def detail(reference=None, instructed=None, code="AM04", mandate=None, more=""):
    content = tag("Refs", tag("EndToEndId", reference) + tag("MndtId", mandate))
    content += euros("AmtDtls/InstdAmt/Amt", instructed) + more
    return tag("TxDtls", content + tag("RtrInf/Rsn/Cd", code))


def entry(amount, *details, side="DBIT", kind="IDDT/UPDD", state="BOOK", more="", day="2027-03-16"):
    content = euros("Amt", amount) + tag("CdtDbtInd", side) + tag("Sts", state)
    content += tag("BookgDt/Dt", day)
    if kind:
        family, subfamily = kind.split("/")
        content += tag("BkTxCd/Domn/Fmly", tag("Cd", family) + tag("SubFmlyCd", subfamily))
    return tag("Ntry", content + more + tag("NtryDtls", "".join(details)))


def statement(
    *entries, version="053.001.02", account="FR7699999000010000000000000", more="", name="S-1"
):
    message, part = {
        "052": ("BkToCstmrAcctRpt", "Rpt"),
        "053": ("BkToCstmrStmt", "Stmt"),
        "054": ("BkToCstmrDbtCdtNtfctn", "Ntfctn"),
    }[version[:3]]
    body = tag(part, tag("Id", name) + tag("Acct/Id/IBAN", account) + more + "".join(entries))
    return document(f"camt.{version}", tag(message, header("2027-03-17") + body))


def zipped(files, method=ZIP_DEFLATED):
    data = BytesIO()
    with ZipFile(data, "w") as archive:
        for name, content in files.items():
            archive.writestr(ZipInfo(name), content, method)
    return data.getvalue()

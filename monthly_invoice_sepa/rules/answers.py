"""Find the returned direct debits in status reports (pain.002) and statements (camt.05x)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from lxml.etree import _Element as Element  # type: ignore[import-untyped, unused-ignore]

from odoo.addons.invoice_run.rules.iso_dates import read_date

from .bank_xml import Refused, parse

ZERO = Decimal(0)
AMOUNT = re.compile(r"\+?([0-9]{1,13}(\.[0-9]{0,5})?|\.[0-9]{1,5})")
NO_REFERENCE = {"NOTPROVIDED", "NONREF", "NOT PROVIDED"}
STATEMENTS = {
    "BkToCstmrAcctRpt": "Rpt",
    "BkToCstmrStmt": "Stmt",
    "BkToCstmrDbtCdtNtfctn": "Ntfctn",
}
# ISO 20022 bank transaction codes.
ISSUED_DEBITS = "IDDT"
UNPAID_DEBIT = "UPDD"
UNDONE = {"PRDD", "RCDD"}
CHARGES = {"CHRG", "FEES", "COMM", "COMT"}
UNTOLD_FAMILIES = {"", "OTHR", "NTAV", "MDOP", "MCOP"}
# German banks' own codes, as in NRTI+109+9002: for a returned debit, and a returned transfer.
GERMAN_RETURN = re.compile(r"(N[A-Z]{3}\+)?10[89](\+|$)")
GERMAN_TRANSFER = re.compile(r"(N[A-Z]{3}\+)?1(16|59|60)(\+|$)")


@dataclass
class Return:
    day: date | None
    amount: Decimal | None = None
    fee: Decimal = ZERO
    currency: str = ""
    end_to_end_id: str = ""
    instruction_id: str = ""
    bank_reference: str = ""
    mandate: str = ""
    collection_date: date | None = None
    debtor: str = ""
    debtor_account: str = ""
    remittance: str = ""
    reason_code: str = ""
    reason_text: str = ""
    may_include_fee: bool = False  # the amount is what left the account


@dataclass
class Rejection:
    """A whole file is refused or, with a `block`, a whole payment block of it."""

    message_id: str
    block: str
    amount: Decimal | None
    reason_code: str
    reason_text: str
    is_itemised: bool  # the bank also lists debits, and may mean only those
    spared: set[str] = field(default_factory=set)  # blocks and debits with another status


@dataclass
class Answer:
    name: str
    day: date | None
    account: str = ""
    returns: list[Return] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)


def read(data: bytes) -> list[Answer]:
    """One answer for each status report, and for each account's statement."""
    root = parse(data)
    answers: list[Answer] = []
    # Some banks wrap their documents in an envelope.
    messages = list(root.iter("CstmrPmtStsRpt", *STATEMENTS))
    for message in messages:
        name, day = _text(message, "GrpHdr/MsgId"), _day(message, "GrpHdr/CreDtTm")
        if message.tag == "CstmrPmtStsRpt":
            answers.append(_status_report(message, Answer(name, day)))
            continue
        for statement in message.iterfind(STATEMENTS[message.tag]):
            account = _text(statement, "Acct/Id/IBAN", "Acct/Id/Othr/Id")
            returns = [one for entry in statement.iterfind("Ntry") for one in _entry(entry, day)]
            answers.append(Answer(name, day, account, returns))
    if not answers:
        raise Refused("outgoing" if root.find("CstmrDrctDbtInitn") is not None else "format")
    return answers


def _text(element: Element, *paths: str) -> str:
    texts = (" ".join((element.findtext(path) or "").split()) for path in paths)
    return next(filter(None, texts), "")


def _code(element: Element, *paths: str) -> str:
    return _text(element, *paths).upper()


def _joined(element: Element, path: str) -> str:
    return " ".join(filter(None, (_text(part, ".") for part in element.iterfind(path))))


def _reference(element: Element, *paths: str) -> str:
    reference = _text(element, *paths)
    return "" if reference.upper() in NO_REFERENCE else reference


def _amount(element: Element, *paths: str) -> Decimal | None:
    if not (written := _text(element, *paths)):
        return None
    if not AMOUNT.fullmatch(written):
        raise Refused("amount", written)
    return Decimal(written)


def _currency(element: Element, *paths: str) -> str:
    found = (amount.get("Ccy", "") for path in paths for amount in element.iterfind(path))
    return next(filter(None, found), "").upper()


def _day(element: Element, *paths: str) -> date | None:
    if not (written := _text(element, *paths)):
        return None
    try:
        day = read_date(written[: 8 if written[:8].isdigit() else 10])
    except ValueError as error:
        raise Refused("date", written) from error
    if not 2000 <= day.year <= 2200:
        raise Refused("date", written)
    return day


# Status reports


def _reason(*levels: Element) -> tuple[str, str]:
    """The reason given nearest to the debit."""
    paths = ("StsRsnInf/Rsn/Cd", "StsRsnInf/Rsn/Prtry")
    codes = (_code(level, *paths) for level in levels)
    texts = (_joined(level, "StsRsnInf/AddtlInf") for level in levels)
    return next(filter(None, codes), ""), next(filter(None, texts), "")


def _status_report(report: Element, answer: Answer) -> Answer:
    if (group := report.find("OrgnlGrpInfAndSts")) is None:
        raise Refused("incomplete", "OrgnlGrpInfAndSts")
    if "PAIN.001" in _code(group, "OrgnlMsgNmId"):  # about credit transfers
        return answer
    message_id, group_status = _text(group, "OrgnlMsgId"), _code(group, "GrpSts")
    spared: set[str] = set()
    for block in report.iterfind("OrgnlPmtInfAndSts"):
        block_id, status = _text(block, "OrgnlPmtInfId"), _code(block, "PmtInfSts") or group_status
        items = block.findall("TxInfAndSts")
        for item in items:
            if not _is_rejected(item, status):
                spared.add(_code(item, "OrgnlEndToEndId"))
            elif _code(item, "OrgnlTxRef/PmtMtd") in ("", "DD"):
                answer.returns.append(_rejected(item, answer.day, *_reason(item, block, group)))
                answer.account = answer.account or _text(item, "OrgnlTxRef/CdtrAcct/Id/IBAN")
        if status != "RJCT":
            spared.add(block_id.upper())
        elif block_id:
            total = _amount(block, "OrgnlCtrlSum")
            answer.rejections.append(
                Rejection(message_id, block_id, total, *_reason(block, group), bool(items), spared)
            )
    if group_status == "RJCT":
        itemised = report.find("OrgnlPmtInfAndSts/TxInfAndSts") is not None
        total = _amount(group, "OrgnlCtrlSum")
        answer.rejections.append(
            Rejection(message_id, "", total, *_reason(group), itemised, spared)
        )
    return answer


def _is_rejected(item: Element, block_status: str) -> bool:
    if status := _code(item, "TxSts"):
        return status == "RJCT"
    return block_status == "RJCT" or (block_status in ("", "PART") and bool(_reason(item)[0]))


def _rejected(item: Element, day: date | None, code: str, explanation: str) -> Return:
    amounts = ("OrgnlTxRef/Amt/InstdAmt", "OrgnlTxRef/IntrBkSttlmAmt")
    mandates = ("OrgnlTxRef/MndtRltdInf/MndtId", "OrgnlTxRef/MndtRltdInf/DrctDbtMndt/MndtId")
    return Return(
        day=day,
        amount=_amount(item, *amounts),
        fee=sum((_amount(charge, "Amt") or ZERO for charge in item.iterfind("ChrgsInf")), ZERO),
        currency=_currency(item, *amounts),
        end_to_end_id=_reference(item, "OrgnlEndToEndId"),
        instruction_id=_reference(item, "OrgnlInstrId"),
        bank_reference=_reference(item, "StsId", "OrgnlTxId"),
        mandate=_reference(item, *mandates),
        collection_date=_day(item, "OrgnlTxRef/ReqdColltnDt"),
        debtor=_text(item, "OrgnlTxRef/Dbtr/Nm", "OrgnlTxRef/Dbtr/Pty/Nm"),
        debtor_account=_text(item, "OrgnlTxRef/DbtrAcct/Id/IBAN"),
        remittance=_joined(item, "OrgnlTxRef/RmtInf/Ustrd"),
        reason_code=code,
        reason_text=explanation,
    )


# Statements


def _is_return(item: Element, entry: Element) -> bool:
    """A returned debit takes money out; a transfer of ours that comes back brings it in."""
    if (_code(item, "CdtDbtInd") or _code(entry, "CdtDbtInd")) != "DBIT":
        return False
    coded = item if _code(item, "BkTxCd/Domn/Fmly/Cd") else entry
    family, kind = _code(coded, "BkTxCd/Domn/Fmly/Cd"), _code(coded, "BkTxCd/Domn/Fmly/SubFmlyCd")
    own = _code(item, "BkTxCd/Prtry/Cd") or _code(entry, "BkTxCd/Prtry/Cd")
    if kind == UNPAID_DEBIT:
        return True
    if kind in CHARGES or GERMAN_TRANSFER.match(own):
        return False
    explained = item.find("RtrInf") is not None
    undone = _code(entry, "RvslInd") in ("TRUE", "1")
    if family == ISSUED_DEBITS:
        return explained or undone or kind in UNDONE
    has_mandate = bool(_reference(item, "Refs/MndtId"))
    if family in UNTOLD_FAMILIES:
        return explained or bool(GERMAN_RETURN.match(own)) or (undone and has_mandate)
    return explained and has_mandate


def _charges(element: Element) -> tuple[Decimal, bool]:
    """The fee, and whether it may be part of the amount booked."""
    records = element.findall("Chrgs/Rcrd") or element.findall("Chrgs")
    debited = [record for record in records if _code(record, "CdtDbtInd") != "CRDT"]
    fee = sum((_amount(record, "Amt", "TtlChrgsAndTaxAmt") or ZERO for record in debited), ZERO)
    apart = any(_code(record, "ChrgInclInd") in ("FALSE", "0") for record in debited)
    return fee or _amount(element, "Chrgs/TtlChrgsAndTaxAmt") or ZERO, not apart


def _entry(entry: Element, created: date | None) -> Iterator[Return]:
    if _code(entry, "Sts/Cd", "Sts") in ("PDNG", "INFO", "FUTR"):  # it comes again, booked
        return
    if _code(entry, "CdtDbtInd") not in ("DBIT", "CRDT"):
        raise Refused("incomplete", "Ntry/CdtDbtInd")
    items = entry.findall("NtryDtls/TxDtls") or [entry]
    returned = [item for item in items if _is_return(item, entry)]
    if not returned:
        return
    if (total := _amount(entry, "Amt")) is None:
        raise Refused("incomplete", "Ntry/Amt")
    day = _day(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm") or created
    returns = [_returned(item, entry, day) for item in returned]
    if len(items) == 1:
        _split_single(returns[0], items[0], entry, total)
    else:
        _split_several(returns, returned, entry, total if len(returned) == len(items) else None)
    yield from returns


def _returned(item: Element, entry: Element, day: date | None) -> Return:
    amounts = ("AmtDtls/InstdAmt/Amt", "Amt", "AmtDtls/TxAmt/Amt")
    return Return(
        day=day,
        currency=_currency(item, *amounts) or _currency(entry, "Amt"),
        end_to_end_id=_reference(item, "Refs/EndToEndId"),
        instruction_id=_reference(item, "Refs/InstrId"),
        bank_reference=_reference(item, "Refs/TxId"),
        mandate=_reference(item, "Refs/MndtId"),
        debtor=_text(item, "RltdPties/Dbtr/Nm", "RltdPties/Dbtr/Pty/Nm"),
        debtor_account=_text(item, "RltdPties/DbtrAcct/Id/IBAN"),
        remittance=_joined(item, "RmtInf/Ustrd") or _text(entry, "AddtlNtryInf"),
        reason_code=_code(item, "RtrInf/Rsn/Cd", "RtrInf/Rsn/Prtry"),
        reason_text=_joined(item, "RtrInf/AddtlInf"),
    )


def _split_single(one: Return, item: Element, entry: Element, total: Decimal) -> None:
    """What the entry took beyond the debit is the fee, however the bank spells that."""
    fee, included = _charges(item) if _charges(item)[0] else _charges(entry)
    instructed = _amount(item, "AmtDtls/InstdAmt/Amt") or _amount(entry, "AmtDtls/InstdAmt/Amt")
    own = _amount(item, "AmtDtls/TxAmt/Amt", "Amt")
    if one.currency != _currency(entry, "Amt"):  # an account in another currency
        one.amount = instructed or own
    elif instructed or (own and own < total):
        one.amount = instructed or own or total
        one.fee = total - one.amount if total > one.amount else fee
    else:
        one.amount = total - fee if included and fee < total else total
        one.fee, one.may_include_fee = fee, True


def _split_several(
    returns: list[Return], items: list[Element], entry: Element, total: Decimal | None
) -> None:
    """`total` is the entry's amount, if the entry holds nothing but these returns."""
    booked = [_amount(item, "Amt", "AmtDtls/TxAmt/Amt") for item in items]
    fees_on_top = total is not None and total > sum(filter(None, booked), ZERO) and all(booked)
    for one, item, own in zip(returns, items, booked, strict=True):
        one.fee, included = _charges(item)
        if instructed := _amount(item, "AmtDtls/InstdAmt/Amt"):
            one.amount = instructed
            one.fee = own - instructed if own and own > instructed else one.fee
        elif own:
            one.amount = own - one.fee if included and not fees_on_top and one.fee < own else own
            one.may_include_fee = True
    if total is None or any(one.currency != _currency(entry, "Amt") for one in returns):
        return
    rest = total - sum(((one.amount or ZERO) + one.fee for one in returns), ZERO)
    unknown = [one for one in returns if one.amount is None]
    shared = ZERO if any(one.fee for one in returns) else _charges(entry)[0]
    if len(unknown) == 1 and rest > shared:
        unknown[0].amount = rest - shared
    returns[0].fee += rest if rest > 0 and not unknown else shared

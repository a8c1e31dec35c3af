"""Find the returned direct debits in status reports (pain.002) and statements (camt.05x)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from lxml.etree import _Element as Element  # type: ignore[import-untyped, unused-ignore]

from .bank_xml import Refused, parse
from .elements import amount_at, code_at, currency_at, day_at, joined_at, reference_at, text_at

ZERO = Decimal(0)
STATEMENTS = {
    "BkToCstmrAcctRpt": "Rpt",
    "BkToCstmrStmt": "Stmt",
    "BkToCstmrDbtCdtNtfctn": "Ntfctn",
}
# ISO 20022 bank transaction codes.
ISSUED_DEBITS = "IDDT"
RECEIVED_DEBITS = "RDDT"
TRANSFERS = {"ICDT", "RCDT", "IRCT", "RRCT"}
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
    is_refusal: bool = False  # our own bank's, of the whole file or block
    coded_as: str = ""  # "fee" or "transfer", where the bank says that it is no return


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
    # Other debit entries with an id. Only the caller knows whether that id is one of ours.
    suspects: list[Return] = field(default_factory=list)


def read(data: bytes) -> list[Answer]:
    """One answer for each status report, and for each account's statement."""
    root = parse(data)
    answers: list[Answer] = []
    # Some banks wrap their documents in an envelope.
    messages = list(root.iter("CstmrPmtStsRpt", *STATEMENTS))
    for message in messages:
        name, day = text_at(message, "GrpHdr/MsgId"), day_at(message, "GrpHdr/CreDtTm")
        if message.tag == "CstmrPmtStsRpt":
            answers.append(_status_report(message, Answer(name, day)))
            continue
        for statement in message.iterfind(STATEMENTS[message.tag]):
            account = text_at(statement, "Acct/Id/IBAN", "Acct/Id/Othr/Id")
            answers.append(answer := Answer(name, day, account))
            for entry in statement.iterfind("Ntry"):
                for one, is_certain in _entry(entry, day):
                    (answer.returns if is_certain else answer.suspects).append(one)
    if not answers:
        raise Refused("outgoing" if root.find(".//CstmrDrctDbtInitn") is not None else "format")
    return answers


# Status reports


def _reason(*levels: Element) -> tuple[str, str]:
    """The reason given nearest to the debit."""
    paths = ("StsRsnInf/Rsn/Cd", "StsRsnInf/Rsn/Prtry")
    codes = (code_at(level, *paths) for level in levels)
    texts = (joined_at(level, "StsRsnInf/AddtlInf") for level in levels)
    return next(filter(None, codes), ""), next(filter(None, texts), "")


def _status_report(report: Element, answer: Answer) -> Answer:
    if (group := report.find("OrgnlGrpInfAndSts")) is None:
        raise Refused("incomplete", "OrgnlGrpInfAndSts")
    if "PAIN.001" in code_at(group, "OrgnlMsgNmId"):  # about credit transfers
        return answer
    message_id, group_status = text_at(group, "OrgnlMsgId"), code_at(group, "GrpSts")
    spared: set[str] = set()
    for block in report.iterfind("OrgnlPmtInfAndSts"):
        block_id, status = (
            text_at(block, "OrgnlPmtInfId"),
            code_at(block, "PmtInfSts") or group_status,
        )
        items = block.findall("TxInfAndSts")
        for item in items:
            if not _is_rejected(item, status):
                spared.add(code_at(item, "OrgnlEndToEndId"))
            elif code_at(item, "OrgnlTxRef/PmtMtd") in ("", "DD"):
                one = _rejected(item, answer.day, *_reason(item, block, group))
                one.is_refusal = status == "RJCT" and not _reason(item)[0] and bool(one.reason_code)
                answer.returns.append(one)
                answer.account = answer.account or text_at(item, "OrgnlTxRef/CdtrAcct/Id/IBAN")
        if status != "RJCT":
            spared.add(block_id.upper())
        elif block_id:
            total = amount_at(block, "OrgnlCtrlSum")
            answer.rejections.append(
                Rejection(message_id, block_id, total, *_reason(block, group), bool(items), spared)
            )
    if group_status == "RJCT":
        itemised = report.find("OrgnlPmtInfAndSts/TxInfAndSts") is not None
        total = amount_at(group, "OrgnlCtrlSum")
        answer.rejections.append(
            Rejection(message_id, "", total, *_reason(group), itemised, spared)
        )
    return answer


def _is_rejected(item: Element, block_status: str) -> bool:
    if status := code_at(item, "TxSts"):
        return status == "RJCT"
    return block_status == "RJCT" or (block_status in ("", "PART") and bool(_reason(item)[0]))


def _rejected(item: Element, day: date | None, code: str, explanation: str) -> Return:
    amounts = ("OrgnlTxRef/Amt/InstdAmt", "OrgnlTxRef/IntrBkSttlmAmt")
    mandates = ("OrgnlTxRef/MndtRltdInf/MndtId", "OrgnlTxRef/MndtRltdInf/DrctDbtMndt/MndtId")
    return Return(
        day=day,
        amount=amount_at(item, *amounts),
        fee=sum((amount_at(charge, "Amt") or ZERO for charge in item.iterfind("ChrgsInf")), ZERO),
        currency=currency_at(item, *amounts),
        end_to_end_id=reference_at(item, "OrgnlEndToEndId"),
        instruction_id=reference_at(item, "OrgnlInstrId"),
        bank_reference=reference_at(item, "StsId", "OrgnlTxId"),
        mandate=reference_at(item, *mandates),
        collection_date=day_at(item, "OrgnlTxRef/ReqdColltnDt"),
        debtor=text_at(item, "OrgnlTxRef/Dbtr/Nm", "OrgnlTxRef/Dbtr/Pty/Nm"),
        debtor_account=text_at(item, "OrgnlTxRef/DbtrAcct/Id/IBAN"),
        remittance=joined_at(item, "OrgnlTxRef/RmtInf/Ustrd"),
        reason_code=code,
        reason_text=explanation,
    )


# Statements


def is_booked(entry: Element) -> bool:
    """Whether the bank has booked the entry. A pending one comes again in a later file."""
    return code_at(entry, "Sts/Cd", "Sts") not in ("PDNG", "INFO", "FUTR")


def takes_money(item: Element, entry: Element) -> bool:
    return (code_at(item, "CdtDbtInd") or code_at(entry, "CdtDbtInd")) == "DBIT"


def transaction_codes(item: Element, entry: Element) -> tuple[str, str, str]:
    """ISO's family and sub-family, and the bank's own code."""
    coded = item if code_at(item, "BkTxCd/Domn/Fmly/Cd") else entry
    return (
        code_at(coded, "BkTxCd/Domn/Fmly/Cd"),
        code_at(coded, "BkTxCd/Domn/Fmly/SubFmlyCd"),
        code_at(item, "BkTxCd/Prtry/Cd") or code_at(entry, "BkTxCd/Prtry/Cd"),
    )


def _coded_as(item: Element, entry: Element) -> str:
    family, kind, own = transaction_codes(item, entry)
    if kind in CHARGES:
        return "fee"
    return "transfer" if family in TRANSFERS or GERMAN_TRANSFER.match(own) else ""


def is_return(item: Element, entry: Element) -> bool:
    """A returned debit takes money out; a transfer of ours that comes back brings it in."""
    if not takes_money(item, entry):
        return False
    family, kind, own = transaction_codes(item, entry)
    if kind == UNPAID_DEBIT:
        return True
    if kind in CHARGES or GERMAN_TRANSFER.match(own):
        return False
    explained = item.find("RtrInf") is not None
    undone = code_at(entry, "RvslInd") in ("TRUE", "1")
    if family == ISSUED_DEBITS:
        return explained or undone or kind in UNDONE
    has_mandate = bool(reference_at(item, "Refs/MndtId"))
    if family in UNTOLD_FAMILIES:
        return explained or bool(GERMAN_RETURN.match(own)) or (undone and has_mandate)
    # A debit that we pay, and send back, is a credit.
    return explained and (has_mandate or family == RECEIVED_DEBITS)


def charges(element: Element) -> tuple[Decimal, bool]:
    """The fee, and whether it may be part of the amount booked."""
    records = element.findall("Chrgs/Rcrd") or element.findall("Chrgs")
    debited = [record for record in records if code_at(record, "CdtDbtInd") != "CRDT"]
    fee = sum((amount_at(record, "Amt", "TtlChrgsAndTaxAmt") or ZERO for record in debited), ZERO)
    apart = any(code_at(record, "ChrgInclInd") in ("FALSE", "0") for record in debited)
    return fee or amount_at(element, "Chrgs/TtlChrgsAndTaxAmt") or ZERO, not apart


def _entry(entry: Element, created: date | None) -> Iterator[tuple[Return, bool]]:
    """What may be a return, and whether the entry itself says that it is."""
    if not is_booked(entry):
        return
    if code_at(entry, "CdtDbtInd") not in ("DBIT", "CRDT"):
        raise Refused("incomplete", "Ntry/CdtDbtInd")
    items = entry.findall("NtryDtls/TxDtls") or [entry]
    returned = [
        item
        for item in items
        if is_return(item, entry)
        or (takes_money(item, entry) and reference_at(item, "Refs/EndToEndId", "Refs/InstrId"))
    ]
    if not returned:
        return
    if (total := amount_at(entry, "Amt")) is None:
        raise Refused("incomplete", "Ntry/Amt")
    day = day_at(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm") or created
    returns = [_returned(item, entry, day) for item in returned]
    if len(items) == 1:
        _split_single(returns[0], items[0], entry, total)
    else:
        _split_several(returns, returned, entry, total if len(returned) == len(items) else None)
    for one, item in zip(returns, returned, strict=True):
        is_certain = is_return(item, entry)
        one.coded_as = "" if is_certain else _coded_as(item, entry)
        yield one, is_certain


def _returned(item: Element, entry: Element, day: date | None) -> Return:
    amounts = ("AmtDtls/InstdAmt/Amt", "Amt", "AmtDtls/TxAmt/Amt")
    return Return(
        day=day,
        currency=currency_at(item, *amounts) or currency_at(entry, "Amt"),
        end_to_end_id=reference_at(item, "Refs/EndToEndId"),
        instruction_id=reference_at(item, "Refs/InstrId"),
        bank_reference=reference_at(item, "Refs/TxId"),
        mandate=reference_at(item, "Refs/MndtId"),
        debtor=text_at(item, "RltdPties/Dbtr/Nm", "RltdPties/Dbtr/Pty/Nm"),
        debtor_account=text_at(item, "RltdPties/DbtrAcct/Id/IBAN"),
        remittance=joined_at(item, "RmtInf/Ustrd") or text_at(entry, "AddtlNtryInf"),
        reason_code=code_at(item, "RtrInf/Rsn/Cd", "RtrInf/Rsn/Prtry"),
        reason_text=joined_at(item, "RtrInf/AddtlInf"),
    )


def _split_single(one: Return, item: Element, entry: Element, total: Decimal) -> None:
    """What the entry took beyond the debit is the fee, however the bank spells that."""
    fee, included = charges(item) if charges(item)[0] else charges(entry)
    instructed = amount_at(item, "AmtDtls/InstdAmt/Amt") or amount_at(entry, "AmtDtls/InstdAmt/Amt")
    own = amount_at(item, "AmtDtls/TxAmt/Amt", "Amt")
    if one.currency != currency_at(entry, "Amt"):  # an account in another currency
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
    booked = [amount_at(item, "Amt", "AmtDtls/TxAmt/Amt") for item in items]
    fees_on_top = total is not None and total > sum(filter(None, booked), ZERO) and all(booked)
    for one, item, own in zip(returns, items, booked, strict=True):
        one.fee, included = charges(item)
        if instructed := amount_at(item, "AmtDtls/InstdAmt/Amt"):
            one.amount = instructed
            one.fee = own - instructed if own and own > instructed else one.fee
        elif own:
            one.amount = own - one.fee if included and not fees_on_top and one.fee < own else own
            one.may_include_fee = True
    if total is None or any(one.currency != currency_at(entry, "Amt") for one in returns):
        return
    rest = total - sum(((one.amount or ZERO) + one.fee for one in returns), ZERO)
    unknown = [one for one in returns if one.amount is None]
    shared = ZERO if any(one.fee for one in returns) else charges(entry)[0]
    if len(unknown) == 1 and rest > shared:
        unknown[0].amount = rest - shared
    returns[0].fee += rest if rest > 0 and not unknown else shared

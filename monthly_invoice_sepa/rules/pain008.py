"""Take a debit file apart and put it together, so that no tree ever holds a whole batch."""

import re
from collections.abc import Iterable, Sequence
from io import BytesIO
from typing import IO, NamedTuple

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

TRANSACTION = re.compile(r" *<DrctDbtTxInf>.*?</DrctDbtTxInf>\n", re.DOTALL)
BLOCK_END = re.compile(rb"(?<=\n)(?= *</PmtInf>)")
NEW_ACCOUNT = "<OrgnlDbtrAcct><Id><Othr><Id>SMNDA</Id></Othr></Id></OrgnlDbtrAcct>"
FORMER_CREDITOR = (
    "<Id><PrvtId><Othr><Id>{}</Id><SchmeNm><Prtry>SEPA</Prtry></SchmeNm></Othr></PrvtId></Id>"
)
VERSION = "pain.008.001.08"


class MandateData(NamedTuple):
    """What a debtor's bank keeps of a mandate, in SEPA's characters. Empty means unknown."""

    reference: str
    iban: str
    creditor: str
    creditor_name: str

    def comparable(self) -> tuple[str, ...]:
        """Neither case counts, nor the business code in a creditor identifier."""
        creditor = self.creditor[:4] + self.creditor[7:]
        return tuple(value.upper() for value in self._replace(creditor=creditor))


def transactions(file: bytes) -> list[str]:
    return TRANSACTION.findall(file.decode())


def amended(transaction: str, now: MandateData, known: Sequence[MandateData]) -> str:
    """Declare whatever differs from what the debtor's bank may know, given newest first."""
    reference, iban, creditor, name = (
        next((old[n] for old in known if old[n] and old.comparable()[n] != value), "")
        for n, value in enumerate(now.comparable())
    )
    party = (name and f"<Nm>{name}</Nm>") + (creditor and FORMER_CREDITOR.format(creditor))
    details = (
        (reference and f"<OrgnlMndtId>{reference}</OrgnlMndtId>")
        + (party and f"<OrgnlCdtrSchmeId>{party}</OrgnlCdtrSchmeId>")
        + (iban and NEW_ACCOUNT)
    )
    amendment = details and f"<AmdmntInd>true</AmdmntInd><AmdmntInfDtls>{details}</AmdmntInfDtls>"
    return transaction.replace("</DtOfSgntr>", f"</DtOfSgntr>{amendment}")


def assemble(frame: bytes, count: int, total: str, blocks: Iterable[Iterable[str]]) -> bytes:
    """Put each block's transactions into the frame, and the totals into its header."""
    for tag, value in (("NbOfTxs", count), ("CtrlSum", total)):
        frame = re.sub(f"(?<=<{tag}>)[^<]*".encode(), str(value).encode(), frame, count=1)
    *starts, end = BLOCK_END.split(frame)
    file = BytesIO()
    for start, block in zip(starts, blocks, strict=True):
        file.write(start)
        file.writelines(transaction.encode() for transaction in block)
    file.write(end)
    return file.getvalue()


def schema_error(file: bytes, schema: IO[bytes]) -> str | None:
    validator = etree.XMLSchema(etree.parse(schema))
    try:
        for _event, element in etree.iterparse(
            BytesIO(file), tag="{*}DrctDbtTxInf", schema=validator
        ):
            element.clear()
    except etree.XMLSyntaxError as error:
        return str(error)
    return None

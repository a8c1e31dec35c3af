"""Take a debit file apart and put it together, so that no tree ever holds a whole batch."""

import re
from collections.abc import Iterable
from io import BytesIO
from typing import IO

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

TRANSACTION = re.compile(r" *<DrctDbtTxInf>.*?</DrctDbtTxInf>\n", re.DOTALL)
BLOCK_END = re.compile(rb"(?<=\n)(?= *</PmtInf>)")
NEW_ACCOUNT = (
    "<AmdmntInd>true</AmdmntInd><AmdmntInfDtls><OrgnlDbtrAcct><Id><Othr><Id>SMNDA</Id></Othr>"
    "</Id></OrgnlDbtrAcct></AmdmntInfDtls>"
)


def transactions(file: bytes) -> list[str]:
    return TRANSACTION.findall(file.decode())


def with_new_account(transaction: str) -> str:
    """Tell the debtor's bank that the mandate was last used on another account."""
    return transaction.replace("</DtOfSgntr>", f"</DtOfSgntr>{NEW_ACCOUNT}")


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

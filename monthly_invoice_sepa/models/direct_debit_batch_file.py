"""A SEPA batch's bank file. Its debits are written chunk by chunk, and joined at the end."""

import secrets
from collections.abc import Iterator
from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError
from odoo.tools import file_open, split_every

from ..rules import pain008, text
from .account_payment_order import FRAME

# With its suffixes, an identifier stays within SEPA's 35 characters.
PREFIX_LENGTH = 18
READING_SLICE = 1000


class DirectDebitBatch(models.Model):
    _inherit = "direct.debit.batch"

    sepa_message_id = fields.Char(
        "File Identifier",
        readonly=True,
        copy=False,
        index="btree_not_null",
        help="The name under which the bank knows this batch.",
    )
    sepa_file_id = fields.Many2one("ir.attachment", "Bank File", readonly=True, copy=False)

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"sepa_message_id", "sepa_file_id"}

    def _open(self) -> int:
        for batch in self.sudo().filtered("is_sepa"):  # sudo: see _for_work
            if batch.state == "executed" and not batch.sepa_message_id:
                batch._name_file()
        return super()._open()

    def _name_file(self) -> None:
        # The random part keeps identifiers apart in a database that was restored or copied.
        prefix = text.identifier(self.reference or self.name)[:PREFIX_LENGTH].rstrip("-") or "DD"
        name = f"{prefix}-{secrets.token_hex(3).upper()}"
        self.write(
            {"sepa_message_id": name, "reference": self.reference or name, "owes_notice": True}
        )

    def _debit_order(self, lots: list[dict[str, Any]], lines: models.Model) -> models.Model:
        """An order in memory, with all that OCA's writer reads."""
        method = self.payment_method_line_id
        return self.env["account.payment.order"].new(
            {
                "name": self.sepa_message_id,
                "company_id": self.company_id.id,
                "journal_id": self.journal_id.id,
                "payment_method_line_id": method.id,
                "payment_type": "inbound",
                "payment_line_ids": lines,
                "payment_lot_ids": [fields.Command.create(lot) for lot in lots],
                "batch_booking": method.default_batch_booking,
                "sepa": True,
            }
        )

    def _transactions(self, ids: list[int]) -> Iterator[str]:
        collections = self.env["direct.debit.collection"]
        for some in split_every(READING_SLICE, sorted(ids), collections.browse):
            some.fetch(["sepa_xml"])
            yield from some.mapped("sepa_xml")
            some.invalidate_recordset(["sepa_xml"])

    def _write_file(self) -> None:
        batch = self.with_context(batch_file=FRAME)
        collections, euro = batch.env["direct.debit.collection"], self.env.ref("base.EUR")
        blocks = collections._read_group(
            [("batch_id", "=", self.id), ("state", "in", ["collected", "returned"])],
            ["sepa_block"],
            ["id:array_agg", "amount:sum"],
        )
        if not blocks:
            return
        if problems := self._setup_problems():
            raise UserError("\n".join(problems))
        lots = [
            collections.browse(ids[0])._lot_values(len(ids), total) for _name, ids, total in blocks
        ]
        lines = batch.env["account.payment.line"].new({"currency_id": euro.id})
        frame, extension = batch._debit_order(lots, lines).generate_payment_file()
        file = pain008.assemble(
            frame,
            sum(lot["payment_count"] for lot in lots),
            euro._pain_format(sum(lot["amount"] for lot in lots)),
            (self._transactions(ids) for _name, ids, _total in blocks),
        )
        method = self.payment_method_line_id.payment_method_id
        with file_open(method._get_xsd_file_path(), "rb") as schema:
            if error := pain008.schema_error(file, schema):
                raise UserError(self.env._("The bank file is not valid: %(error)s", error=error))
        self.sepa_file_id = self.env["ir.attachment"].create(
            {
                "name": f"{self.sepa_message_id}.{extension}",
                "raw": file,
                "res_model": self._name,
                "res_id": self.id,
            }
        )

    def _try_writing_file(self) -> None:
        """The payments stand even if the set-up has been broken since; the download tries again."""
        if self.sepa_message_id and self.state == "executed" and not self.sepa_file_id:
            try:
                self._write_file()
            except UserError as error:
                self._message_log(
                    body=self.env._("The bank file could not be written: %(why)s", why=str(error))
                )

    def _withdraw_file(self) -> None:
        """The next file keeps the identifier, so a bank that has this one refuses the next."""
        for batch in self.filtered(lambda batch: batch.sepa_file_id and not batch.sent_on):
            batch.sepa_file_id.unlink()
            batch._message_log(
                body=self.env._("The bank file is withdrawn. Do not send a copy of it.")
            )

    def _finish(self) -> None:
        super()._finish()
        self._try_writing_file()

    def _check_has_file(self) -> None:
        ready = self.sepa_message_id and self.state == "executed" and not self.is_working
        if ready and not self.sepa_file_id:
            self.sudo()._write_file()  # sudo: the file is closed to writing
        if not self.sepa_file_id:
            raise UserError(
                self.env._(
                    "%(batch)s has no bank file. A batch has one when it has been executed "
                    "by SEPA Direct Debit, and has collected something.",
                    batch=self.name,
                )
            )

    def action_download_file(self) -> dict[str, Any]:
        self.ensure_one()
        self._as_administrator()._check_has_file()
        url = f"/web/content/{self.sepa_file_id.id}?download=true"
        return {"type": "ir.actions.act_url", "url": url, "target": "download"}

    def action_cancel(self) -> None:
        batches = self._as_administrator()
        batches._find_collections(("state", "=", "collected"))._check_cancellable()
        batches._withdraw_file()
        super().action_cancel()

import secrets
from collections.abc import Iterator
from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import file_open, split_every

from odoo.addons.invoice_run.context_keys import BATCH_FILE

from ..rules import pain008, text
from .account_payment_order import FRAME, TRANSACTIONS

# With its suffixes, an identifier stays within SEPA's 35 characters.
PREFIX_LENGTH = 18
READING_SLICE = 1000


class DirectDebitBatchFile(models.AbstractModel):
    """Writes a batch's bank file: its debits chunk by chunk, and the whole at the end."""

    _name = "direct.debit.batch.file"
    _description = "Bank File of a Batch"

    @api.model
    def _name_file(self, batch: models.Model) -> None:
        # The random part keeps identifiers apart in a database that was restored or copied.
        prefix = text.identifier(batch.reference or batch.name)[:PREFIX_LENGTH].rstrip("-") or "DD"
        name = f"{prefix}-{secrets.token_hex(3).upper()}"
        batch.write(
            {"sepa_message_id": name, "reference": batch.reference or name, "owes_notice": True}
        )

    @api.model
    def _debit_order(
        self, batch: models.Model, lots: list[dict[str, Any]], lines: models.Model
    ) -> models.Model:
        """An order in memory, with all that OCA's writer reads."""
        method = batch.payment_method_line_id
        return batch.env["account.payment.order"].new(
            {
                "name": batch.sepa_message_id,
                "company_id": batch.company_id.id,
                "journal_id": batch.journal_id.id,
                "payment_method_line_id": method.id,
                "payment_type": "inbound",
                "payment_line_ids": lines,
                "payment_lot_ids": [fields.Command.create(lot) for lot in lots],
                "batch_booking": method.default_batch_booking,
                "sepa": True,
            }
        )

    @api.model
    def _write_transactions(self, batch: models.Model, collections: models.Model) -> None:
        """In the payments' transaction, so that a debit which cannot be written is not paid."""
        batch = batch.with_context(**{BATCH_FILE: TRANSACTIONS})
        payments, lines = batch.env["account.payment"], batch.env["account.payment.line"]
        # Records made in memory do not prefetch together.
        collections.mandate_id.partner_bank_id.mapped("bank_bic")
        collections.mandate_id.partner_id.state_id.mapped("name")
        drafts = [
            payments.new(
                {
                    "memo": collection.end_to_end_id,
                    "payment_reference": collection.payment_id.memo,
                    "amount": collection.amount,
                    "currency_id": collection.currency_id.id,
                    "payment_line_ids": lines.new(
                        {
                            "mandate_id": collection.mandate_id.id,
                            "currency_id": collection.currency_id.id,
                            "communication_type": "free",
                        }
                    ),
                }
            )
            for collection in collections
        ]
        lot = collections[0]._lot_values(len(collections), sum(collections.mapped("amount")))
        lot["payment_ids"] = payments.concat(*drafts)
        order = self._debit_order(batch, [lot], drafts[0].payment_line_ids)
        file, _extension = order.generate_payment_file()
        known = self._known_to_banks(collections.mandate_id)
        for collection, xml in zip(collections, pain008.transactions(file), strict=True):
            now = self._mandate_data(collection)
            collection.sepa_xml = pain008.amended(xml, now, known[collection.mandate_id])

    @api.model
    def _mandate_data(self, collection: models.Model) -> pain008.MandateData:
        names = ("mandate_reference", "iban", "creditor_identifier", "creditor_name")
        return pain008.MandateData(*(collection[name] or "" for name in names))

    @api.model
    def _known_to_banks(self, mandates: models.Model) -> dict[Any, list[pain008.MandateData]]:
        """For each mandate, what its bank may know, newest first.

        That is the last debit that it kept, and every later one that may have reached it.
        Before it has kept one of ours, it knows what a former system told it.
        """
        collections = self.env["direct.debit.collection"]
        kept = collections._last_sent(mandates).grouped("mandate_id")
        unsure = Domain("return_line_id", "any", [("is_refusal", "=", False)]) | Domain(
            [("state", "=", "collected"), ("is_frozen", "=", True), ("sent_on", "=", False)]
        )
        later = collections.search(
            Domain("mandate_id", "in", mandates.ids) & unsure, order="id desc"
        )
        by_mandate, known = later.grouped("mandate_id"), {}
        for mandate in mandates:
            last = kept.get(mandate, collections)
            seen = [one for one in by_mandate.get(mandate, ()) if one.id > last.id]
            known[mandate] = [
                *map(self._mandate_data, seen),
                self._mandate_data(last) if last else mandate._former_data(),
            ]
        return known

    @api.model
    def _transactions(self, ids: list[int]) -> Iterator[str]:
        collections = self.env["direct.debit.collection"]
        for some in split_every(READING_SLICE, sorted(ids), collections.browse):
            some.fetch(["sepa_xml"])
            yield from some.mapped("sepa_xml")
            some.invalidate_recordset(["sepa_xml"])

    @api.model
    def _write_file(self, batch: models.Model) -> None:
        framed = batch.with_context(**{BATCH_FILE: FRAME})
        collections, euro = framed.env["direct.debit.collection"], self.env.ref("base.EUR")
        blocks = collections._read_group(
            [("batch_id", "=", batch.id), ("state", "in", ["collected", "returned"])],
            ["sepa_block"],
            ["id:array_agg", "amount:sum"],
        )
        if not blocks:
            return
        batch._check_set_up()
        lots = [
            collections.browse(ids[0])._lot_values(len(ids), total) for _name, ids, total in blocks
        ]
        lines = framed.env["account.payment.line"].new({"currency_id": euro.id})
        frame, extension = self._debit_order(framed, lots, lines).generate_payment_file()
        file = pain008.assemble(
            frame,
            sum(lot["payment_count"] for lot in lots),
            euro._pain_format(sum(lot["amount"] for lot in lots)),
            (self._transactions(ids) for _name, ids, _total in blocks),
        )
        method = batch.payment_method_line_id.payment_method_id
        with file_open(method._get_xsd_file_path(), "rb") as schema:
            if error := pain008.schema_error(file, schema):
                raise UserError(self.env._("The bank file is not valid: %(error)s", error=error))
        batch.sepa_file_id = self.env["ir.attachment"].create(
            {
                "name": f"{batch.sepa_message_id}.{extension}",
                "raw": file,
                "res_model": batch._name,
                "res_id": batch.id,
            }
        )

    @api.model
    def _try_writing_file(self, batch: models.Model) -> None:
        """If the set-up is broken, the payments stay, and the download writes the file later."""
        if batch.sepa_message_id and batch.state == "executed" and not batch.sepa_file_id:
            try:
                self._write_file(batch)
            except UserError as error:
                batch._message_log(
                    body=self.env._("The bank file could not be written: %(why)s", why=str(error))
                )

    @api.model
    def _withdraw_file(self, batches: models.Model) -> None:
        """The next file gets the same identifier, so no bank will take both."""
        for batch in batches.filtered(lambda batch: batch.sepa_file_id and not batch.is_frozen):
            batch.sepa_file_id.unlink()
            batch._message_log(
                body=self.env._("The bank file is withdrawn. Do not send a copy of it.")
            )

"""Usage follows its invoice's claim: free while that is cancelled, locked while it is live."""

from odoo import fields, models
from odoo.exceptions import UserError
from odoo.tools import SQL

FINGERPRINT = SQL(
    "md5(string_agg(ROW(id, company_id, partner_id, subscription_id, time, product_id, quantity,"
    " has_price, price_unit)::text, '' ORDER BY id))"
)


class InvoiceClaim(models.Model):
    _inherit = "invoice.claim"

    freed_usage = fields.Json(
        prefetch=False, help="While the invoice is cancelled: the usage that it billed."
    )

    def _set_live(self, live: bool) -> None:
        changing = self.filtered(
            lambda claim: (
                claim.live != live
                and claim.source in ("invoice.source.usage", "invoice.source.client")
            )
        )
        if changing:
            self.env["invoice.usage"].flush_model()
            for claim in changing:
                claim._retake_usage() if live else claim._free_usage()
            self.env["invoice.usage"].invalidate_model()
            self.env["invoice.usage.charge"].search(
                [("move_id", "in", changing.move_id.ids)]
            )._set_live(live)
        super()._set_live(live)

    def _free_usage(self) -> None:
        [(rows, fingerprint)] = self.env.execute_query(
            SQL(
                "SELECT json_agg(json_build_array(id, billed_price::text, is_late)), %s"
                " FROM invoice_usage WHERE move_ref = %s",
                FINGERPRINT,
                self.move_id.id,
            )
        )
        self.freed_usage = rows and {"rows": rows, "fingerprint": fingerprint}
        self.env.cr.execute(
            "UPDATE invoice_usage SET move_ref = NULL, billed_price = NULL, is_late = NULL"
            " WHERE move_ref = %s",
            [self.move_id.id],
        )

    def _retake_usage(self) -> None:
        if not (freed := self.freed_usage):
            return
        ids, prices, late = map(list, zip(*freed["rows"], strict=True))
        [(rival, fingerprint)] = self.env.execute_query(
            SQL("SELECT max(move_ref), %s FROM invoice_usage WHERE id = ANY(%s)", FINGERPRINT, ids)
        )
        if rival:
            raise UserError(
                self.env._(
                    "%(invoice)s cannot go back to draft: %(other)s has billed its usage since.",
                    invoice=self.move_id.display_name,
                    other=self.move_id.browse(rival).display_name,
                )
            )
        if fingerprint != freed["fingerprint"]:
            raise UserError(
                self.env._(
                    "%(invoice)s cannot go back to draft: its usage was changed or deleted "
                    "since. A new run bills the usage as it is now.",
                    invoice=self.move_id.display_name,
                )
            )
        self.env.cr.execute(
            "UPDATE invoice_usage SET move_ref = %s, billed_price = price, is_late = late"
            " FROM unnest(%s, %s::numeric[], %s) freed(record, price, late) WHERE id = record",
            [self.move_id.id, ids, prices, late],
        )
        self.freed_usage = False

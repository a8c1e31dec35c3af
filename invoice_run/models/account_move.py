from typing import Any

from odoo import api, fields, models

from .guarded_fields_mixin import INVOICING


class AccountMove(models.Model):
    _inherit = "account.move"

    claim_ids = fields.One2many(
        "invoice.claim", "move_id", "Billed Periods", readonly=True, groups=INVOICING
    )
    invoice_run_item_ids = fields.One2many(
        "invoice.run.item", "move_id", readonly=True, groups=INVOICING
    )
    invoice_run_id = fields.Many2one(
        "invoice.run", compute="_compute_invoice_run_id", groups=INVOICING
    )

    @api.depends("invoice_run_item_ids")
    def _compute_invoice_run_id(self) -> None:
        for move in self:
            move.invoice_run_id = move.invoice_run_item_ids.run_id[:1]

    def write(self, vals: dict[str, Any]) -> bool:
        if "state" not in vals:
            return super().write(vals)
        cancelling = vals["state"] == "cancel"
        changing = self.filtered(lambda move: (move.state == "cancel") != cancelling)
        result = super().write(vals)
        changing.sudo().claim_ids._set_live(not cancelling)  # the ledger is closed to users
        return result

    def unlink(self) -> bool:
        self.check_access("unlink")
        self.sudo().claim_ids._set_live(False)  # the ledger is closed to users
        return super().unlink()

    def _queue_mail(self, template: models.Model) -> None:
        """Leave the PDF and the mail to Odoo's sending cron, outside this transaction."""
        self.sending_data = {
            "author_user_id": self.env.user.id,
            "author_partner_id": self.env.user.partner_id.id,
            "invoice_run": True,
            "mail_template_id": template.id,
        }
        self.env.ref("account.ir_cron_account_move_send")._trigger()

    def _get_mail_template(self) -> models.Model:
        chosen = len(self) == 1 and (self.sending_data or {}).get("mail_template_id")
        return self.env["mail.template"].browse(chosen).exists() or super()._get_mail_template()

import copy
from typing import Any

from odoo import api, fields, models

from odoo.addons.invoice_run.models.guarded_fields_mixin import INVOICING

from .invoice_recurring_profile import INVOICE_REPORTS
from .invoice_source_profile import PROFILE


class AccountMove(models.Model):
    """An invoice keeps its own copy of its profile's wording, so the profile may change or go."""

    _inherit = "account.move"

    recurring_profile_id = fields.Many2one(
        PROFILE, compute="_compute_recurring_profile_id", groups=INVOICING
    )
    from_profile = fields.Boolean("Made from a Profile", copy=False)
    profile_title = fields.Char("Printed Title", copy=False)
    profile_bill_to = fields.Text("Bill To", copy=False)
    profile_company_info = fields.Text("Company Text", copy=False)
    profile_footer = fields.Text("Footer", copy=False)
    profile_discount_text = fields.Char("Discount Label", copy=False)
    profile_tax_texts = fields.Json("Tax Labels", copy=False)
    profile_language = fields.Selection(
        lambda self: self.env["res.lang"].get_installed(), "Printed Language", copy=False
    )
    profile_template_id = fields.Many2one(
        "ir.actions.report", "Invoice Template", domain=INVOICE_REPORTS, copy=False
    )
    profile_pay_online = fields.Boolean("Pay Online", copy=False)
    profile_send_attachment = fields.Boolean("Attach the PDF", copy=False)

    @api.depends("claim_ids")
    def _compute_recurring_profile_id(self) -> None:
        claims = self.claim_ids.filtered(lambda claim: claim.res_model == PROFILE)
        profiles = self.env[PROFILE].with_context(active_test=False)
        found = profiles.search([("id", "in", claims.mapped("res_id"))]).grouped("id")
        for move in self:
            move.recurring_profile_id = found.get((move.claim_ids & claims)[:1].res_id)

    def _bars_online_payment(self) -> bool:
        self.ensure_one()
        return self.from_profile and not self.profile_pay_online

    def _has_to_be_paid(self) -> bool:
        return super()._has_to_be_paid() and not self._bars_online_payment()

    def _get_online_payment_error(self) -> str:
        if self._bars_online_payment():
            return self.env._("This invoice cannot be paid online.")
        return super()._get_online_payment_error()

    @api.depends("from_profile", "profile_pay_online")
    def _compute_display_link_qr_code(self) -> None:
        super()._compute_display_link_qr_code()
        self.filtered(lambda move: move._bars_online_payment()).display_link_qr_code = False

    def _profile_lang(self) -> str | None:
        """The profile's language, for as long as it stays installed."""
        return self.profile_language and self.env["res.lang"]._get_code(self.profile_language)

    def _profile_tax_label(self, tax: models.Model) -> str:
        text = (self.profile_tax_texts or {}).get(str(tax.id))
        if not text:
            return tax.tax_label or ""
        point = self.env["res.lang"]._get_data(code=self.env.lang).decimal_point or "."
        rate = f"{tax.amount:g}%".replace(".", point)
        return text if rate in text else f"{text} {rate}"

    def _profile_discount(self) -> dict[str, float] | None:
        """The amount before the lines' discounts, and what they take off it."""
        self.ensure_one()
        if not (self.from_profile and any(self.invoice_line_ids.mapped("discount"))):
            return None
        engine, (lines, _tax_lines) = (
            self.env["account.tax"],
            self._get_rounded_base_and_tax_lines(),
        )
        subtotal = engine._add_up(lines, self.company_id, discount=0)[0]
        return {
            "subtotal": subtotal,
            "amount": subtotal - engine._add_up(lines, self.company_id)[0],
        }

    def _profile_tax_totals(self) -> dict[str, Any]:
        """Odoo's totals, in which a tax with a label has a row of its own under that label."""
        self.ensure_one()
        if not self.profile_tax_texts:
            return self.tax_totals
        totals = copy.deepcopy(self.tax_totals)
        lines, _tax_lines = self._get_rounded_base_and_tax_lines()
        _untaxed, by_tax = self.env["account.tax"]._untaxed_and_by_tax(lines)
        for subtotal in totals["subtotals"]:
            subtotal["tax_groups"] = [
                row
                for group in subtotal["tax_groups"]
                for row in self._labelled_rows(group, by_tax)
            ]
        return totals

    def _labelled_rows(self, group: dict[str, Any], by_tax: dict[Any, Any]) -> list[dict[str, Any]]:
        taxes = self.env["account.tax"].browse(group["involved_tax_ids"])
        if not any(str(tax.id) in self.profile_tax_texts for tax in taxes):
            return [group]
        if len(taxes) == 1:
            return [group | {"group_name": self._profile_tax_label(taxes)}]
        return [
            group
            | {
                "group_name": self._profile_tax_label(tax),
                "tax_amount": by_tax[tax]["tax_amount"],
                "tax_amount_currency": by_tax[tax]["tax_amount_currency"],
                "display_base_amount": by_tax[tax]["base_amount"],
                "display_base_amount_currency": by_tax[tax]["base_amount_currency"],
            }
            for tax in taxes
        ]

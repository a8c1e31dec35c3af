from dataclasses import replace
from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError
from odoo.fields import Domain

from odoo.addons.invoice_run.models.guarded_fields_mixin import INVOICING, require_group

from .allocation import Allocation, Invoice
from .giscedata_extra_line import OPEN


class AccountMove(models.Model):
    _inherit = "account.move"

    rectified_move_id = fields.Many2one(
        "account.move",
        "Replaces",
        readonly=True,
        copy=False,
        index="btree_not_null",
        help="The invoice that was reversed to issue this one.",
    )
    rebilled_line_ids = fields.One2many(
        "giscedata.extra.line", "vendor_bill_id", "Re-billed As", readonly=True, groups=INVOICING
    )
    extra_line_count = fields.Integer(compute="_compute_extra_line_count", groups=INVOICING)
    has_pending_extra_lines = fields.Boolean(
        compute="_compute_has_pending_extra_lines", groups=INVOICING
    )

    def _linked_extra_lines(self) -> models.Model:
        return self.line_ids.extra_line_id | self.rebilled_line_ids

    @api.depends("line_ids", "rebilled_line_ids")
    def _compute_extra_line_count(self) -> None:
        for move in self:
            move.extra_line_count = len(move._origin._linked_extra_lines())

    @api.depends("state", "move_type", "partner_id", "subscription_id")
    def _compute_has_pending_extra_lines(self) -> None:
        for move in self:
            move.has_pending_extra_lines = (
                move.state == "draft" and move.is_sale_document() and move._pending_extra_lines()
            )

    def _pending_extra_lines(self) -> models.Model:
        """Those of the draft's subscription or, when it has none, all of its customer's."""
        self.ensure_one()
        lines, customer = self.env["giscedata.extra.line"], self.partner_id.commercial_partner_id
        if not customer:
            return lines
        domain = Domain("partner_id.commercial_partner_id", "=", customer.id) | Domain(
            "polissa_id.partner_invoice_id.commercial_partner_id", "=", customer.id
        )
        if self.subscription_id:
            domain &= Domain("polissa_id", "=", self.subscription_id.id)
        domain &= OPEN & Domain("company_id", "=", self.company_id.id)
        return lines.search_fetch(domain, order="date_from, id")

    def _for_extra_lines(self) -> Invoice:
        self.ensure_one()
        return Invoice(
            day=self.invoice_date or self.company_id._billing_today(),
            journal=(self.rectified_move_id or self.reversed_entry_id or self).journal_id,
            partner=self.partner_id,
            currency=self.currency_id,
            position=self.fiscal_position_id,
            sign=-1 if self.move_type == "out_refund" else 1,
            has=frozenset(self.line_ids.extra_line_id.ids),
        )

    def _prepare_extra_items(self, lines: models.Model, allocation: Allocation) -> list[Any]:
        last = max(self.invoice_line_ids.mapped("sequence"), default=0)
        return [
            values | {"move_id": self.id, "sequence": last + 1}
            for values in allocation.invoice_lines(lines, self._for_extra_lines())
        ]

    def _check_takes_extra_lines(self) -> None:
        self.ensure_one()
        require_group(self.env, INVOICING)
        self.check_access("write")
        if self.state != "draft" or not self.is_sale_document():
            raise UserError(
                self.env._("Extra lines can be added only to a draft customer invoice.")
            )

    def _add_extra_lines(self, chosen: models.Model) -> None:
        """Add the next term of each chosen line, as things stand now."""
        self._check_takes_extra_lines()
        lines = self._pending_extra_lines() & chosen
        items = self.env["account.move.line"].create(
            self._prepare_extra_items(lines, Allocation(lines))
        )
        if gone := chosen - items.extra_line_id:
            raise UserError(
                self.env._(
                    "This invoice can no longer take %(names)s. Open “Add extra lines” again.",
                    names=gone.mapped("name"),
                )
            )
        if not self.subscription_id and len(lines.polissa_id) == 1:
            self.write({"subscription_id": lines.polissa_id.id})
        if self.currency_id.compare_amounts(self.amount_total, 0) < 0 and not self.posted_before:
            self.action_switch_move_type()

    def action_add_extra_lines(self) -> dict[str, Any]:
        self._check_takes_extra_lines()
        wizard = self.env["giscedata.extra.line.add"].create({"move_id": self.id})
        if not wizard.offer_ids:
            raise UserError(
                self.env._(
                    "No extra line is due on this invoice. A line must have something pending, "
                    "start by the invoice date, list the journal “%(journal)s”, and not be on "
                    "the invoice already.",
                    journal=self._for_extra_lines().journal.display_name,
                )
            )
        return wizard._get_records_action(name=self.env._("Add extra lines"), target="new")

    def action_rebill(self) -> dict[str, Any]:
        self.ensure_one()
        wizards = self.env["giscedata.extra.line.rebill"]
        wizards._check_bill(self)
        return wizards._get_records_action(
            name=self.env._("Re-bill to customer"),
            target="new",
            context={"default_move_id": self.id},
        )

    def action_view_extra_lines(self) -> dict[str, Any]:
        return self._linked_extra_lines()._get_records_action(
            name=self.env._("Extra Lines"), context={}
        )

    def write(self, vals: dict[str, Any]) -> bool:
        # sudo: the checks hold for users who may not read extra lines too.
        revived, currencies = self.browse().sudo(), {}
        if vals.get("state", "cancel") != "cancel":
            revived = self.sudo().filtered(lambda move: move.state == "cancel")
        if "currency_id" in vals or "journal_id" in vals:
            currencies = {m: m.currency_id for m in self.sudo() if m.line_ids.extra_line_id}
        result = super().write(vals)
        for move in revived:
            move._check_terms_still_free()
        if any(m.currency_id != old and m.line_ids.extra_line_id for m, old in currencies.items()):
            raise UserError(
                self.env._(
                    "Remove the extra lines before changing the currency, then add them again."
                )
            )
        return result

    def _check_terms_still_free(self) -> None:
        for line, items in self.line_ids.filtered("extra_line_id").grouped("extra_line_id").items():
            charge = line._charge()
            if charge.forward(line._exact(sum(items.mapped("extra_amount")))) <= 0:
                continue
            others = line._live_items() - items
            held = replace(charge, entries=line._entries(others)).taken
            if charge.overbilled or held.intersection(items.mapped("extra_term")):
                raise UserError(
                    self.env._(
                        "%(invoice)s cannot go back to draft: its part of the extra line "
                        "“%(line)s” is no longer pending.",
                        invoice=self.display_name,
                        line=line.name,
                    )
                )

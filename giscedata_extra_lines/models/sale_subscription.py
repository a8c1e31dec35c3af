from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.fields import Domain


class SaleSubscription(models.Model):
    _inherit = "sale.subscription"
    _rec_names_search = ["name", "code"]  # an import may name a subscription by its reference

    extra_line_ids = fields.One2many("giscedata.extra.line", "polissa_id", "Extra Lines")
    extra_line_count = fields.Integer(compute="_compute_extra_line_count")

    @api.depends("extra_line_ids")
    def _compute_extra_line_count(self) -> None:
        for contract in self:
            contract.extra_line_count = len(contract.extra_line_ids)

    @api.model
    def _ended_domain(self, company: models.Model) -> Domain:
        today = (company or self.env.company)._billing_today()
        return Domain.OR(
            [[("stage_id.type", "=", "post")], [("active", "=", False)], [("date", "<", today)]]
        )

    @api.model
    def _default_journals(self, keys: Iterable[tuple[int, int]]) -> dict[Any, models.Model]:
        """The journal that Odoo gives an invoice, by the ids of its company and currency."""
        return {
            (company, currency): self.env["account.move"]
            .with_company(company)
            .new({"move_type": "out_invoice", "company_id": company, "currency_id": currency})
            ._search_default_journal()
            for company, currency in set(keys)
        }

    def _invoice_journals(self) -> dict[Self, models.Model]:
        """The journal that each subscription's next invoice goes to."""
        # sudo: the answer must not depend on who asks.
        chosen = {contract: contract.journal_id.id for contract in self}
        for contract in self:
            with suppress(UserError):  # faulty payment terms are for the run to report
                chosen[contract] = contract.sudo()._prepare_invoice_terms().get("journal_id")
        keys = {c: (c.company_id.id, c.currency_id.id) for c in self if not chosen[c]}
        usual = self.sudo()._default_journals(keys.values())
        return {c: self.env["account.journal"].browse(chosen[c] or usual[keys[c]].id) for c in self}

    def action_view_extra_lines(self) -> dict[str, Any]:
        self.ensure_one()
        action = self.env["ir.actions.actions"]._for_xml_id(
            "giscedata_extra_lines.extra_line_action"
        )
        return action | {
            "domain": [("polissa_id", "=", self.id)],
            "context": {"default_polissa_id": self.id},
        }

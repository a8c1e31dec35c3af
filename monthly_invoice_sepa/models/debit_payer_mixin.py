from typing import Any

from odoo import api, fields, models
from odoo.fields import Domain

from odoo.addons.invoice_run.models.guarded_fields_mixin import INVOICING, require_group
from odoo.addons.monthly_invoice.models.direct_debit import OPEN, POSTED


class DebitPayerMixin(models.AbstractModel):
    _inherit = "debit.payer.mixin"

    sepa_mandate_count = fields.Integer(
        "SEPA Mandates", compute="_compute_sepa_figures", groups=INVOICING
    )
    has_usable_mandate = fields.Boolean(compute="_compute_sepa_figures", groups=INVOICING)
    return_text = fields.Text("After a Return", compute="_compute_sepa_figures", groups=INVOICING)

    def _payer(self) -> models.Model:
        """The commercial entity that signs the mandates."""
        raise NotImplementedError

    def _own_mandates(self) -> models.Model:
        return self._payer().sepa_mandate_ids.filtered(
            lambda mandate: mandate.company_id == self.env.company
        )

    @api.depends_context("lang", "company", "uid")
    def _compute_sepa_figures(self) -> None:
        came_back = POSTED & OPEN & Domain("collection_ids.state", "=", "returned")
        for payer in self:
            own, debits = payer._origin, self.env["direct.debit"]
            mandates = own._own_mandates()
            payer.sepa_mandate_count = len(mandates)
            payer.has_usable_mandate = mandates._is_usable()
            payer.return_text = "\n".join(
                self.env._(
                    "The debit of %(debit)s came back. %(status)s.",
                    debit=debit._describe()[0],
                    status=debit.status_text,
                )
                for debit in (
                    debits.search(own._own_debits() & came_back, limit=3) if mandates else ()
                )
            )

    def action_view_mandates(self) -> dict[str, Any]:
        require_group(self.env, INVOICING)
        self.check_access("read")
        context = {"default_partner_id": self._payer().id}
        return self._own_mandates()._get_records_action(
            name=self.env._("Mandates"), context=context
        )

    def action_change_bank_account(self) -> dict[str, Any]:
        self.check_access("read")
        dialogs = self.env["direct.debit.account.change"]
        dialogs.check_access("create")
        usable = self._own_mandates().filtered(lambda mandate: mandate._is_usable())
        named = usable & self.mandate_id if "mandate_id" in self else usable.browse()
        mandate = (named or usable.filtered("is_default") or usable)[:1]
        name = self.env._("Change Bank Account") if mandate else self.env._("Add Mandate")
        context = {"default_partner_id": self._payer().id, "default_mandate_id": mandate.id}
        return dialogs._get_records_action(
            name=name, views=[(False, "form")], target="new", context=context
        )

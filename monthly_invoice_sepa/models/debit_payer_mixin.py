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

    def _mandate_in_use(self) -> models.Model:
        """A subscription's own, also when it has ended; for a customer, one that is held."""
        usable = self._own_mandates().filtered(lambda mandate: mandate._is_usable())
        first = self.mandate_id if "mandate_id" in self else usable.filtered("hold_reason")
        return (first or usable.filtered("is_default") or usable)[:1]

    def _returned_debits(self) -> models.Model:
        came_back = POSTED & OPEN & Domain("collection_ids.state", "=", "returned")
        return self.env["direct.debit"].search(self._own_debits() & came_back, limit=3)

    @api.depends_context("lang", "company", "uid")
    def _compute_sepa_figures(self) -> None:
        for payer in self:
            own = payer._origin
            mandates = own._own_mandates()
            payer.sepa_mandate_count = len(mandates)
            payer.has_usable_mandate = own._mandate_in_use()._is_usable()
            payer.return_text = "\n".join(
                self.env._(
                    "The debit of %(debit)s came back (%(reason)s). %(next)s",
                    debit=debit._describe()[0],
                    reason=debit._return_reason(),
                    next=debit._after_return(),
                )
                for debit in (own._returned_debits() if mandates else ())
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
        mandate = self._mandate_in_use()
        is_new = not mandate._is_usable()
        name = self.env._("Add Mandate") if is_new else self.env._("Change Bank Account")
        context = {"default_partner_id": self._payer().id, "default_mandate_id": mandate.id}
        context["default_is_new_mandate"] = is_new
        return dialogs._get_records_action(
            name=name, views=[(False, "form")], target="new", context=context
        )

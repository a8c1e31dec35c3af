from typing import Any

from odoo import api, models
from odoo.api import Self
from odoo.fields import Domain

from odoo.addons.invoice_run.context_keys import FOR_PAYMENT_ORDER, POST_RETURN
from odoo.addons.invoice_run.models.run.account_move import DebitDetails

# The value of the context key POST_RETURN.
AT_ONCE = object()
AS_OCA = "monthly_invoice_sepa.book_payments_as_oca"


class AccountMove(models.Model):
    _inherit = "account.move"

    @api.depends("subscription_id.mandate_id")
    def _compute_mandate_id(self) -> None:
        """The invoices of a subscription's former customer never get the new one's mandate."""
        posted = self.filtered(lambda move: move.subscription_id and move.state != "draft")
        moves = self - posted.filtered(lambda move: not move._follows_subscription())
        super(AccountMove, moves)._compute_mandate_id()
        for move in moves:
            if move.mandate_id.type == "oneoff" and move._takes_direct_debits():
                move.mandate_id = False  # OCA's default; a single-use mandate must be chosen
            mandate = move.subscription_id.mandate_id
            payers = move.subscription_id.partner_invoice_id | mandate.partner_id
            if mandate and move.commercial_partner_id._origin in payers.commercial_partner_id:
                move.mandate_id = mandate

    @api.model
    def _mandate_sources(self, company: models.Model) -> list[tuple[str, Domain]]:
        """Where an invoice's mandate is looked for, in order: its own, then its customer's.

        The query that looks for changed mandates, MANDATE_MAY_DIFFER, relies on this order.
        """
        default = Domain([("is_default", "=", True), ("company_id", "=", company.id)])
        return [("mandate_id", Domain.TRUE), ("commercial_partner_id.sepa_mandate_ids", default)]

    def _debit_mandate(self) -> models.Model:
        """The mandate that this invoice is debited under."""
        for path, condition in self._mandate_sources(self.company_id._origin):
            mandates = self.mapped(path)
            if found := mandates.filtered_domain(condition):
                return found[0].with_prefetch(mandates._prefetch_ids)  # filtering loses that
        return self.mandate_id

    @api.model
    def _debited_under(self, company: models.Model, mandates: Domain) -> Domain:
        """The invoices whose `_debit_mandate` is one of these."""
        invoices = found_earlier = Domain.FALSE
        for path, condition in self._mandate_sources(company):
            invoices |= ~found_earlier & Domain(path, "any", condition & mandates)
            found_earlier |= Domain(path, "any", condition)
        return invoices

    @api.model
    def _get_invoice_in_payment_state(self) -> str:
        """OCA's payment orders, which come with its SEPA writer, make this "in_payment" for all.

        Odoo then books no payment whose method has no outstanding account. So it holds here only
        for invoices that wait for a batch or an order, unless some other addon asks for it too.
        """
        state = super()._get_invoice_in_payment_state()
        askers = sum("_get_invoice_in_payment_state" in vars(cls) for cls in type(self).__mro__)
        # sudo: system parameters are closed to ordinary users.
        if askers > 3 or self.env["ir.config_parameter"].sudo().get_param(AS_OCA):
            return state
        if not self:
            return state if self.env.context.get(FOR_PAYMENT_ORDER) else "paid"
        return state if self.sudo()._waits_for_bank() else "paid"

    def _waits_for_bank(self) -> bool:
        if not all(self.direct_debit_ids.collection_id.payment_id.mapped("is_matched")):
            return True
        return any(
            not payment.move_id
            or (
                not payment.is_matched
                and (payment.payment_order_id or payment.direct_debit_batch_id)
            )
            for payment in self.reconciled_payment_ids
        )

    def _shows_mandate(self) -> bool:
        return self._debit_mandate()._is_usable() and bool(self.company_id._sepa_creditor())

    def _mandate_named(self) -> models.Model:
        """That of what is still to collect; once batches have all, the one that they used."""
        debits = self.direct_debit_ids
        is_over = all(debit.collection_id or debit.state == "paid" for debit in debits)
        if is_over and (taken := debits.collection_id.filtered("mandate_id")):
            return taken.sorted("id")[-1].mandate_id
        return self._debit_mandate() if self._shows_mandate() else self.mandate_id.browse()

    @api.depends("mandate_id", "partner_id")
    def _compute_direct_debit_text(self) -> None:
        super()._compute_direct_debit_text()

    @api.depends("mandate_id.state", "partner_id", "direct_debit_ids.is_stopped")
    def _compute_is_debited(self) -> None:
        super()._compute_is_debited()

    @api.model
    def _read_for_sending(self) -> list[str]:
        mandates = "commercial_partner_id.sepa_mandate_ids.partner_bank_id.sanitized_acc_number"
        return [mandates, *super()._read_for_sending()]

    def _debit_details(self) -> DebitDetails | None:
        details, move = super()._debit_details(), self.sudo()  # sudo: whoever may export it
        if not (details and move.company_id._sepa_creditor()):
            return details
        if not (mandate := move._mandate_named()):
            return details
        return details._replace(
            mandate=mandate.unique_mandate_reference,
            creditor=move.company_id._sepa_creditor(),
            iban=mandate.partner_bank_id.sanitized_acc_number,
        )

    def write(self, vals: dict[str, Any]) -> bool:
        result = super().write(vals)
        # Odoo sets this when it makes the PDF to send, and not when it sends that PDF again.
        if vals.get("is_move_sent"):
            # sudo: whoever may send the invoice gives notice with it.
            posted = self.sudo().filtered(
                lambda move: move.state == "posted" and move.direct_debit_ids
            )
            posted.filtered(lambda move: move._shows_mandate()).direct_debit_ids._announce()
        return result

    def _post(self, soft: bool = True) -> Self:
        return super()._post(soft and self.env.context.get(POST_RETURN) is not AT_ONCE)

    def prepare_values_returned_widget(
        self, line_id: models.Model, amount: float, is_return: bool = False
    ) -> dict[str, Any]:
        values = super().prepare_values_returned_widget(line_id, amount, is_return)
        # The form needs the currency's id to format the amount, and OCA gives the record.
        return values | {"currency_id": line_id.currency_id.id}

from decimal import Decimal
from typing import Any

from odoo import Command, api, models
from odoo.exceptions import UserError
from odoo.tools import float_repr

from ..rules.terms import BALANCE, Term, quantity_and_price
from .allocation import Invoice


class ExtraLineBilling(models.AbstractModel):
    """Turns the terms of extra lines into invoice lines, and makes final invoices."""

    _name = "giscedata.extra.line.billing"
    _description = "Billing of Extra Lines"

    @api.model
    def _term_label(self, line: models.Model, term: Term) -> str:
        if term.number == BALANCE:
            return self.env._("balance")
        label = f"{term.number}/{line.term}"
        return self.env._("%(term)s and the rest", term=label) if term.early_end else label

    @api.model
    def _prepare_invoice_line(
        self, line: models.Model, term: Term, invoice: Invoice
    ) -> dict[str, Any]:
        line.ensure_one()
        taxes, price = line.tax_ids._for_invoice(
            float(term.amount),
            line.product_id,
            line.company_id,
            invoice.position,
            line._is_chosen("tax_ids"),
        )
        account = line.account_id
        if line.product_id and not (account.active and line._is_chosen("account_id")):
            account = line._usual_value("account_id")
        analytic = {}  # Odoo works out one that nobody chose
        if line._is_chosen("analytic_distribution"):
            analytic = {"analytic_distribution": line.analytic_distribution}
        # Not the term itself in another currency, or when a tax in the price is mapped away.
        price = line.currency_id._convert(price, invoice.currency, line.company_id, invoice.day)
        price = price or float(term.amount.compare(0)) * invoice.currency.rounding
        quantity, price_unit = quantity_and_price(
            Decimal(float_repr(price, invoice.currency.decimal_places)),
            Decimal(float_repr(line.quantity, 3)),
            self.env["decimal.precision"].precision_get("Product Unit"),
        )
        name = line.name
        if line.term > 1 or term.number == BALANCE:
            label = self.with_context(lang=invoice.partner.lang or self.env.lang)._term_label(
                line, term
            )
            name = f"{name} ({label})"
        start = line.date_line_from or line.date_line_to
        start = start or (line.product_id.must_have_dates and invoice.day)
        return {
            "name": name,
            "product_id": line.product_id.id,
            "account_id": invoice.position.map_account(account).id,
            "tax_ids": [Command.set(taxes.ids)],
            **analytic,
            "quantity": invoice.sign * float(quantity),
            "price_unit": float(price_unit),
            "start_date": start,
            "end_date": line.date_line_to or start,
            "extra_line_id": line.id,
            "extra_term": term.number,
            "extra_rate": float(term.amount) / price,
        }

    @api.model
    def _bill_final(self, lines: models.Model) -> dict[str, Any]:
        if running := lines.filtered(lambda line: not line.contract_ended).polissa_id:
            raise UserError(
                self.env._(
                    "Only an ended subscription gets a final invoice. Still running: %(names)s.",
                    names=running.mapped("display_name"),
                )
            )
        # sudo: nobody may write runs; the caller has checked the user's rights.
        dues = self.env["invoice.source.extra.line"].sudo()._find_due(lines.polissa_id.ids)
        if not dues:
            raise UserError(self.env._("Nothing is pending."))
        runs = self.env["invoice.run"].sudo()._bill(dues, "final")
        runs._start()
        if all(item.move_id for item in runs.item_ids):
            return lines.polissa_id._show_invoices(runs.item_ids.move_id.with_env(self.env))
        return runs.with_env(self.env)._get_records_action(name=self.env._("Final Invoices"))

    @api.model
    def _warning(self, line: models.Model, journal: models.Model) -> str | None:
        """What keeps the line from being billed as usual. `journal` is its subscription's."""
        if line.vendor_bill_id.state == "cancel":
            return self.env._("The vendor bill behind this line has been cancelled.")
        if line.state == "done":
            return None
        if line.contract_ended:
            return self.env._(
                "The subscription has ended. Make its final invoice, or waive the rest."
            )
        if journal and journal not in line.journal_ids._origin:
            return self.env._(
                "The subscription is billed in “%(journal)s”, which is not among this line's "
                "journals, so its regular invoices leave the line out.",
                journal=journal.display_name,
            )
        if line.state == "overbilled":
            return self.env._(
                "More than the subtotal is billed. The next invoice gives the excess back."
            )
        return None

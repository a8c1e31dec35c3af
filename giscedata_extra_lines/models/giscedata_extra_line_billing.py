"""What has been billed of an extra line, and what goes on its next invoice."""

from decimal import Decimal
from typing import Any

from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import float_repr, format_amount

from odoo.addons.invoice_run.models.guarded_fields_mixin import INVOICING, require_group

from ..rules.terms import BALANCE, Charge, Entry, Term, quantity_and_price
from .allocation import Invoice

OPEN = Domain("state", "in", ["pending", "overbilled"])


class ExtraLine(models.Model):
    _inherit = "giscedata.extra.line"

    invoice_line_ids = fields.One2many(
        "account.move.line", "extra_line_id", "Invoice Lines", readonly=True
    )
    invoice_ids = fields.Many2many(
        "account.move", string="Invoices", compute="_compute_invoice_ids", groups=INVOICING
    )
    amount_invoiced = fields.Monetary(
        "Posted",
        compute="_compute_amounts",
        store=True,
        help="Posted invoices less posted credit notes.",
    )
    amount_pending = fields.Monetary("Not Yet Posted", compute="_compute_amounts", store=True)
    total_amount_invoiced = fields.Monetary(
        "Invoiced", compute="_compute_amounts", store=True, help="Includes draft invoices."
    )
    total_amount_pending = fields.Monetary(
        "Pending", compute="_compute_amounts", store=True, help="What later invoices will take."
    )
    amount_waived = fields.Monetary("Waived Amount", compute="_compute_amounts", store=True)
    terms_billed = fields.Integer(compute="_compute_amounts", store=True, aggregator=None)
    state = fields.Selection(
        [
            ("pending", "Pending"),
            ("overbilled", "Over-billed"),
            ("done", "Billed"),
            ("waived", "Waived"),
        ],
        "Status",
        compute="_compute_amounts",
        store=True,
    )
    waived = fields.Boolean(readonly=True, copy=False, tracking=True)
    progress = fields.Float(compute="_compute_progress")
    contract_ended = fields.Boolean(
        compute="_compute_contract_ended", search="_search_contract_ended"
    )
    # sudo: it names a journal and a vendor bill's state to whoever may read the line.
    warning = fields.Char(compute="_compute_warning", compute_sudo=True)

    @api.model
    def _guarded_fields(self) -> set[str]:
        amounts = {name for name, f in self._fields.items() if f.compute == "_compute_amounts"}
        return super()._guarded_fields() | amounts | {"waived", "invoice_line_ids"}

    def _exact(self, amount: float) -> Decimal:
        currency = self.currency_id or self.env.company.currency_id
        return Decimal(float_repr(currency.round(amount), currency.decimal_places))

    def _live_items(self) -> models.Model:
        """Its invoice lines, but for the cancelled ones."""
        items = self._origin.invoice_line_ids
        live = items.filtered(lambda item: item.parent_state != "cancel")
        # Filtering forgets the other extra lines' items, which would be read line by line.
        return live.with_prefetch(items._prefetch_ids)

    def _charge(self) -> Charge:
        self.ensure_one()
        return Charge(
            subtotal=self._exact(self.price_subtotal),
            terms=self.term,
            price_term=self._exact(self.price_term),
            date_from=self.date_from,
            date_to=self.date_to or None,
            waived=self.waived,
            entries=self._entries(self._live_items()),
        )

    def _entries(self, items: models.Model) -> list[Entry]:
        return [
            Entry(
                item.extra_term,
                self._exact(item.extra_amount),
                posted=item.parent_state == "posted",
                reversal=bool(item.move_id.reversed_entry_id),
            )
            for item in items
        ]

    @api.depends(
        "price_subtotal",
        "term",
        "waived",
        "invoice_line_ids.parent_state",
        "invoice_line_ids.quantity",
        "invoice_line_ids.price_unit",
        "invoice_line_ids.discount",
        "invoice_line_ids.move_id.move_type",
    )
    def _compute_amounts(self) -> None:
        for line in self:
            charge = line._charge()
            if charge.is_open:
                line.state = "overbilled" if charge.overbilled else "pending"
            else:
                line.state = "waived" if line.waived else "done"
            line.amount_invoiced = float(charge.posted)
            line.amount_pending = float(charge.pending + charge.billed - charge.posted)
            line.total_amount_invoiced = float(charge.billed)
            line.total_amount_pending = float(charge.pending)
            line.amount_waived = float(charge.subtotal - charge.billed - charge.pending)
            line.terms_billed = line.term if line.state == "done" else len(charge.taken)

    @api.depends("invoice_line_ids.parent_state")
    def _compute_invoice_ids(self) -> None:
        for line in self:
            line.invoice_ids = line._live_items().move_id.sorted("id")

    @api.depends("total_amount_invoiced", "price_subtotal")
    def _compute_progress(self) -> None:
        for line in self:
            share = line.price_subtotal and line.total_amount_invoiced / line.price_subtotal
            line.progress = 100 * max(share, 0)

    @api.depends("polissa_id.stage_id", "polissa_id.active", "polissa_id.date")
    def _compute_contract_ended(self) -> None:
        for company, lines in self.grouped("company_id").items():
            contracts = lines.polissa_id
            ended = set(contracts.filtered_domain(contracts._ended_domain(company)))
            for line in lines:
                line.contract_ended = line.polissa_id in ended

    def _search_contract_ended(self, operator: str, _value: Any) -> Any:
        if operator != "in":
            return NotImplemented
        ended = self.polissa_id._ended_domain
        return Domain.OR(
            [("company_id", "=", company.id), ("polissa_id", "any", ended(company))]
            for company in self.env.companies
        )

    @api.depends("state", "journal_ids", "contract_ended")
    @api.depends_context("lang")
    def _compute_warning(self) -> None:
        self.warning = False
        lines = self.filtered(lambda line: line.polissa_id and line.state != "waived")
        journals = lines.polissa_id._invoice_journals()
        for line in lines:
            journal = journals[line.polissa_id]
            if line.vendor_bill_id.state == "cancel":
                line.warning = self.env._("The vendor bill behind this line has been cancelled.")
            elif line.state == "done":
                continue
            elif line.contract_ended:
                line.warning = self.env._(
                    "The contract has ended. Make its final invoice, or waive the rest."
                )
            elif journal and journal not in line.journal_ids._origin:
                line.warning = self.env._(
                    "The contract is billed in “%(journal)s”, which is not among this line's "
                    "journals, so its regular invoices leave the line out.",
                    journal=journal.display_name,
                )
            elif line.state == "overbilled":
                line.warning = self.env._(
                    "More than the subtotal is billed. The next invoice gives the excess back."
                )

    @api.model
    def _open_lines(self, contract_ids: list[int]) -> Self:
        """What these contracts have pending, oldest first, in one query."""
        return self.search_fetch(
            OPEN & Domain("polissa_id", "in", contract_ids), order="date_from, id"
        )

    def _term_label(self, term: Term) -> str:
        if term.number == BALANCE:
            return self.env._("balance")
        label = f"{term.number}/{self.term}"
        return self.env._("%(term)s and the rest", term=label) if term.early_end else label

    def _prepare_invoice_line(self, term: Term, invoice: Invoice) -> dict[str, Any]:
        self.ensure_one()
        taxes = invoice.position.map_tax(self.tax_ids)
        price = taxes._adapt_price_unit_to_another_taxes(
            float(term.amount), self.product_id, self.tax_ids, taxes
        )
        # Not the term itself in another currency, or when a tax in the price is mapped away.
        price = self.currency_id._convert(price, invoice.currency, self.company_id, invoice.day)
        price = price or float(term.amount.compare(0)) * invoice.currency.rounding
        quantity, price_unit = quantity_and_price(
            Decimal(float_repr(price, invoice.currency.decimal_places)),
            Decimal(float_repr(self.quantity, 3)),
            self.env["decimal.precision"].precision_get("Product Unit"),
        )
        name = self.name
        if self.term > 1 or term.number == BALANCE:
            label = self.with_context(lang=invoice.partner.lang or self.env.lang)._term_label(term)
            name = f"{name} ({label})"
        start = self.date_line_from or self.date_line_to
        start = start or (self.product_id.must_have_dates and invoice.day)
        return {
            "name": name,
            "product_id": self.product_id.id,
            "account_id": invoice.position.map_account(self.account_id).id,
            "tax_ids": [Command.set(taxes.ids)],
            "analytic_distribution": self.analytic_distribution,
            "quantity": invoice.sign * float(quantity),
            "price_unit": float(price_unit),
            "start_date": start,
            "end_date": self.date_line_to or start,
            "extra_line_id": self.id,
            "extra_term": term.number,
            "extra_rate": float(term.amount) / price,
        }

    # The buttons

    def action_waive(self) -> None:
        """Close the lines: what is not on an invoice yet is never billed."""
        self.check_access("write")
        lines = self.filtered(lambda line: line.state == "pending")
        if not lines:
            raise UserError(self.env._("Nothing is left to waive."))
        lines._message_log_batch(
            {
                line.id: self.env._(
                    "%(amount)s waived.",
                    amount=format_amount(self.env, line.total_amount_pending, line.currency_id),
                )
                for line in lines
            }
        )
        lines.sudo().waived = True  # the field is guarded

    def action_reopen(self) -> None:
        self.check_access("write")
        self.sudo().waived = False  # the field is guarded

    def action_final_invoice(self) -> dict[str, Any]:
        """Bill all that the ended contracts of these lines have pending."""
        require_group(self.env, INVOICING)
        self.check_access("read")
        if running := self.filtered(lambda line: not line.contract_ended).polissa_id:
            raise UserError(
                self.env._(
                    "Only an ended contract gets a final invoice. Still running: %(names)s.",
                    names=running.mapped("display_name"),
                )
            )
        # sudo: nobody may write runs; the rights are checked above.
        dues = self.env["invoice.source.extra.line"].sudo()._find_due(self.polissa_id.ids)
        if not dues:
            raise UserError(self.env._("Nothing is pending."))
        runs = self.env["invoice.run"].sudo()._bill(dues, "final")
        runs._start()
        if all(item.move_id for item in runs.item_ids):
            return self.polissa_id._show_invoices(runs.item_ids.move_id.with_env(self.env))
        return runs.with_env(self.env)._get_records_action(name=self.env._("Final Invoices"))

from typing import Any

from markupsafe import Markup

from odoo import Command, api, models
from odoo.exceptions import UserError
from odoo.fields import Domain

from ...context_keys import INVOICE_DATE, INVOICE_PERIOD
from .invoice_source_subscription import DELIVERY

KEY = "difference"


class InvoiceSourceDifference(models.AbstractModel):
    """Differences go on their subscription's next invoice, or else on one for each period."""

    _name = "invoice.source.difference"
    _inherit = ["invoice.source"]
    _description = "Differences of Subscriptions as a Source of Invoices"

    @api.model
    def _waiting(self, subscriptions: Domain) -> models.Model:
        differences = self.env["sale.subscription.difference"].with_context(active_test=False)
        waiting = differences.search(
            [("state", "=", "pending"), ("subscription_id", "any", subscriptions)]
        )
        return waiting.with_env(self.env).filtered(
            lambda one: one.date <= one.company_id._billing_today()
        )

    @api.model
    def _documents(self, subscriptions: Domain) -> list[models.Model]:
        """The differences that do not wait for the next invoice, grouped by period."""
        groups = self._waiting(subscriptions).grouped(
            lambda one: (one.subscription_id, one.claim_id)
        )
        return [
            own for own in groups.values() if own._amount() and not own._waits_for_next_invoice()
        ]

    @api.model
    def _find_due(self, subscriptions: Domain) -> list[dict[str, Any]]:
        dues = []
        for differences in self._documents(subscriptions):
            subscription, is_credit = differences.subscription_id, differences._amount() < 0
            template, days = subscription.template_id, differences._days()
            is_draft = is_credit and differences[0]._invoice().state == "draft"
            dues.append(
                self._due(
                    differences[0],
                    KEY,
                    partner_id=subscription.partner_id.id,
                    date_start=days and days.start,
                    date_end=days and days.end,
                    delivery="draft" if is_draft else DELIVERY[template.invoicing_mode or "draft"],
                    mail_template_id=not is_credit and template.invoice_mail_template_id.id,
                )
            )
        return dues

    @api.model
    def _prepare_invoices(self, items: models.Model) -> dict[Any, dict[str, Any] | str]:
        first = self.env["sale.subscription.difference"].browse(items.mapped("res_id")).exists()
        self.env["sale.subscription.agreement"]._follow_usual(first.subscription_id)
        documents = {
            own[0].id: own for own in self._documents(Domain("id", "in", first.subscription_id.ids))
        }
        return {
            item: self._prepare_one(item, own)
            if (own := documents.get(item.res_id))
            else self.env._("No longer due.")
            for item in items
        }

    @api.model
    def _prepare_one(self, item: models.Model, differences: models.Model) -> dict[str, Any]:
        subscription, invoice = differences.subscription_id, differences[0]._invoice()
        customer = invoice.partner_id or subscription.partner_invoice_id or subscription.partner_id
        context = {INVOICE_DATE: item._invoice_date(), INVOICE_PERIOD: differences._days()}
        differences = differences.with_context(lang=customer.lang or self.env.lang, **context)
        lines, is_credit = differences._prepare_lines(), differences._amount() < 0
        for line in lines if is_credit else ():
            line["price_unit"] *= -1
        values = differences.subscription_id._prepare_account_move([*map(Command.create, lines)])
        if invoice and (is_credit or not differences._fits_subscription()):
            names = (
                "partner_id",
                "partner_shipping_id",
                "currency_id",
                "fiscal_position_id",
                "journal_id",
            )
            values |= {name: invoice[name].id for name in names}
        if is_credit:
            values |= {"move_type": "out_refund", "invoice_payment_term_id": False}
            if invoice.move_type == "out_invoice" and invoice.state != "cancel":
                values["reversed_entry_id"] = invoice.id
                values["ref"] = invoice._credit_reference(values.get("ref"))
        return values

    @api.model
    def _create_invoices(self, values_by_item: dict[Any, dict[str, Any]]) -> dict[Any, Any]:
        moves = super()._create_invoices(values_by_item)
        self._claim(self.env["account.move"].union(*moves.values()).invoice_line_ids)
        return moves

    @api.model
    def _add_to(self, moves: models.Model) -> None:
        """Put what waits on these invoices of subscriptions' periods, the first of each."""
        if not moves.subscription_id.difference_ids:
            return
        waiting = self._waiting(Domain("id", "in", moves.subscription_id.ids)).grouped(
            "subscription_id"
        )
        lines = []
        for move in moves:
            own = waiting.pop(move.subscription_id, None)
            if own := own and own.filtered(lambda one: one._fits_subscription()):
                place = {
                    "move_id": move.id,
                    "sequence": max(move.invoice_line_ids.mapped("sequence")),
                }
                lines += [
                    line | place
                    for line in own.with_context(lang=move.partner_id.lang)._prepare_lines()
                ]
        self._claim(self.env["account.move.line"].create(lines))

    @api.model
    def _claim(self, lines: models.Model) -> None:
        claims = self.env["invoice.claim"].create(
            [
                {
                    "source": self._name,
                    "res_model": line.difference_id._name,
                    "res_id": line.difference_id.id,
                    "key": KEY,
                    "company_id": line.company_id.id,
                    "date_start": line.start_date,
                    "date_end": line.end_date,
                    "move_id": line.move_id.id,
                }
                for line in lines.filtered("difference_id")
            ]
        )
        self._claims_changed(claims)

    @api.model
    def _claims_changed(self, claims: models.Model) -> None:
        differences = (
            self.env["sale.subscription.difference"].browse(claims.mapped("res_id")).exists()
        )
        for claim in claims.filtered(lambda claim: claim.res_id in differences.ids):
            differences.browse(claim.res_id).move_id = claim.live and claim.move_id
        for (subscription, move), own in differences.grouped(
            lambda d: (d.subscription_id, d.move_id)
        ).items():
            if move:
                link = move._get_html_link(move.name or self.env._("Draft"))
                names = Markup(", ").join(dict.fromkeys(one._kind_name() for one in own))
                subscription._message_log(body=Markup("%s: %s") % (names, link))
        subscriptions = differences.subscription_id
        subscriptions.difference_ids._follow_invoices()
        self.env["sale.subscription.ending"]._watch(subscriptions)

    @api.model
    def _find_rival(self, claim: models.Model) -> models.Model:
        if not self.env["sale.subscription.difference"].browse(claim.res_id).exists():
            raise UserError(
                self.env._(
                    "%(invoice)s cannot go back to draft: it bills a change that was withdrawn.",
                    invoice=claim.move_id.display_name,
                )
            )
        return super()._find_rival(claim)

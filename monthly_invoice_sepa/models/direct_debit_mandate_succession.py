from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from odoo import api, models
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import format_date

from odoo.addons.invoice_run.rules.periods import DAY

from .account_banking_mandate import USABLE

# Paid invoices too, if they have debits: one of those may still come back.
DEBITED = (
    Domain("direct_debit_ids", "!=", False)
    | Domain("state", "=", "draft")
    | Domain("amount_residual", "!=", 0)
)


class DirectDebitMandateSuccession(models.AbstractModel):
    """Puts a newly signed mandate in the place of others, and leaves the rest as they are."""

    _name = "direct.debit.mandate.succession"
    _description = "Replacement of Mandates"

    @api.model
    def _replace(self, former: models.Model, account: models.Model, **values: Any) -> models.Model:
        """Return the new mandate. With no `former`, it replaces those that have ended."""
        company = former.company_id or self.env.company
        others = account.partner_id.with_company(company)._own_mandates()
        default = others.filtered("is_default")
        own = {"partner_id": account.partner_id.id, "partner_bank_id": account.id, "state": "valid"}
        mandate = others.create(own | {"company_id": company.id} | values).with_env(self.env)
        mandate._check_account()
        if mandate._lapses_on() <= company._billing_today():
            raise UserError(
                self.env._(
                    "A mandate signed on %(day)s has lapsed. If it has been used since, enter it "
                    "under Mandates, with the date of its last debit.",
                    day=format_date(self.env, mandate.signature_date),
                )
            )
        if former:
            self._give_rank(mandate, former, default)
        ended = others.filtered(lambda one: one.state in ("cancel", "expired"))
        # sudo: for whoever may cancel a mandate.
        self.sudo()._hand_over(
            (former or ended.filtered(lambda m: not m.successor_id)).sudo(), mandate
        )
        return mandate

    @api.model
    def _give_rank(
        self, mandate: models.Model, former: models.Model, default: models.Model
    ) -> None:
        """It is the default if what it replaces was, whatever its own date."""
        rank = max(one._rank() for one in former)
        if default and rank < default._rank():
            day = min(rank[0], default._rank()[0] - DAY)
        else:
            day = max(rank[0], mandate.signature_date)
        mandate.sudo().ranks_as_of = day != mandate.signature_date and day  # the date is guarded

    @api.model
    def _hand_over(self, former: models.Model, successor: models.Model) -> None:
        named = Domain("mandate_id", "in", former.ids)
        subscriptions = self.env["sale.subscription"].with_context(active_test=False).search(named)
        self._name_on(successor, subscriptions, self.env["account.move"].search(named & DEBITED))
        returns = self.env["direct.debit.collection.return"]
        closing = returns._that_closed_their_accounts(former)
        former._release()
        former.successor_id = successor
        former.filtered(lambda mandate: mandate.state in USABLE).cancel()
        for collection in closing:  # signing again opens no account
            returns._hold_mandates(collection)

    @api.model
    def _name_on(
        self, mandate: models.Model, subscriptions: models.Model, invoices: models.Model
    ) -> None:
        """The subscriptions' other invoices keep a mandate that was chosen on them."""
        theirs = [("subscription_id", "in", subscriptions.ids), ("mandate_id", "!=", False)]
        chosen = (invoices.search(theirs) - invoices).grouped("mandate_id")
        subscriptions.mandate_id = mandate  # which passes to all of their invoices
        for own, some in [*chosen.items(), (mandate, invoices)]:
            some.mandate_id = own

    @contextmanager
    def _merging(self, customers: models.Model) -> Iterator[None]:
        """Around a merge, which Odoo does in SQL. Each debit keeps its mandate."""
        mandates, followers = customers.sepa_mandate_ids, {}
        for default in mandates.filtered("is_default"):
            unnamed = Domain(
                [("mandate_id", "=", False), ("company_id", "=", default.company_id.id)]
            )
            payer = default.partner_id.id
            followers[default] = (
                self.env["sale.subscription"].search(
                    unnamed & Domain("partner_invoice_id.commercial_partner_id", "=", payer)
                ),
                self.env["account.move"].search(
                    unnamed
                    & Domain(
                        [("commercial_partner_id", "=", payer), ("direct_debit_ids", "!=", False)]
                    )
                ),
            )
        yield
        self.env.invalidate_all()
        for name in ("is_default", "account_problem"):
            self.env.add_to_compute(mandates._fields[name], mandates)
        for former, records in followers.items():
            if not former.is_default:
                self._name_on(former, *records)
        returns = self.env["direct.debit.collection.return"]
        for collection in returns._that_closed_their_accounts(mandates):
            returns._hold_mandates(collection)

from datetime import date
from typing import Any

from odoo import api, models
from odoo.tools import format_date

from ...rules.billing_plan import BillingPlan
from ...rules.periods import DAY, Span
from ...rules.portions import Ending, paid_through

Invoiced = tuple[models.Model, BillingPlan, Span]


class SaleSubscriptionComeback(models.AbstractModel):
    """When a customer comes back, invoiced days that were credited are billed anew.

    Their claims stay in the ledger, and count only until the last day. Call it with sudo.
    """

    _name = "sale.subscription.comeback"
    _description = "Return of a Subscription After a Break"

    @api.model
    def _come_back(self, subscription: models.Model, day: date) -> dict[str, Any]:
        """Return the values for the claim of the break."""
        ending = subscription._ending()
        if not (rule := subscription.is_end_credited and subscription.end_proration):
            proposed = subscription.template_id._proposed_proration()
            ending = Ending(subscription.billing_stopped_on - DAY, proposed)
        settlement = self.env["sale.subscription.settlement"]
        by_end = self._credited(subscription) if rule else []
        for invoiced in list(settlement._invoiced(subscription, ending.unused.start)):
            if invoiced[0] in by_end or self._is_credited_by_hand(invoiced, ending, day):
                self._let_go(invoiced, ending)
        self._say_what_stays(subscription)
        return {"was_closed": True, "end_proration": rule}

    @api.model
    def _credited(self, subscription: models.Model) -> models.Model:
        return subscription.difference_ids.filtered(lambda one: one.kind == "end").claim_id

    @api.model
    def _let_go(self, invoiced: Invoiced, ending: Ending) -> None:
        (claim, plan, _days), day = invoiced, ending.last_day
        if claim.kind == "earlier":  # the plan does not count a started month of it as paid
            day = paid_through(plan.calendar, day, ending.rule)
        if day < (claim.counts_until or claim.date_end):
            note = self.env._("Credited after %(day)s.", day=format_date(self.env, day))
            claim.write({"counts_until": day, "end_proration": ending.rule, "note": note})
            if day < claim.date_start:  # the whole period may get another invoice
                claim.key = f"credited {claim.id}"

    @api.model
    def _say_what_stays(self, subscription: models.Model) -> None:
        last_day, ending = (
            subscription.billing_stopped_on - DAY,
            self.env["sale.subscription.ending"],
        )
        if ending._is_undecided(subscription, last_day):
            note = self.env._(
                "Days after %(day)s are invoiced, and not credited in full. They are not billed "
                "again: check what the customer owes for them.",
                day=format_date(self.env, last_day),
            )
            ending._ask(subscription, "mail.mail_activity_data_todo", note)

    # Credit notes that a person has made

    @api.model
    def _is_credited_by_hand(
        self, invoiced: Invoiced, ending: Ending, back: date | None = None
    ) -> bool:
        """They come to half the unused days, and to all that would be billed anew from `back`.

        Their amounts decide, since a credit note usually keeps the dates of its invoice.
        """
        settlement, claim = self.env["sale.subscription.settlement"], invoiced[0]
        lines = settlement._without_reissued(settlement._lines_of(claim) if claim.live else {})
        credits = [line for line in lines if line.move_type == "out_refund"]
        given = sum(line.price_subtotal for line in credits if lines[line].end > ending.last_day)
        if given <= 0:
            return False
        charges = [line for line in lines if line not in credits]
        least = self._worth(invoiced, charges, ending) / 2
        if back:
            least = max(least, self._worth(invoiced, charges, ending._replace(last_day=back - DAY)))
        return claim.move_id.currency_id.compare_amounts(given, least) >= 0

    @api.model
    def _worth(self, invoiced: Invoiced, lines: list[Any], ending: Ending) -> float:
        """What these invoice lines, and the changes billed since, charge after the last day."""
        (claim, plan, days), settlement = invoiced, self.env["sale.subscription.settlement"]
        subscription = self.env["sale.subscription"].browse(claim.res_id)
        own = subscription.difference_ids.filtered(
            lambda one: one.claim_id == claim and one.move_id
        )
        parts = own._drafts(
            [
                values
                for charge in settlement._charges(subscription, claim, plan, days, list(own))
                for values in settlement._give_back(claim, plan, charge, [], [ending], [])
            ]
        )
        return -parts.filtered(lambda one: not one.source_id or one.source_id in lines)._amount()

    @api.model
    def _lacking_their_credit(self, subscription: models.Model) -> models.Model:
        """The claims that were let go for a person's credit note, which is no longer posted."""
        claims = subscription.claim_ids.filtered("counts_until") - self._credited(subscription)
        since = min(claims.mapped("date_start"), default=None)
        found = (
            self.env["sale.subscription.settlement"]._invoiced(subscription, since) if since else ()
        )
        return claims.browse(
            claim.id
            for claim, plan, days in found
            if claim in claims
            and not self._is_credited_by_hand(
                (claim, plan, days), Ending(claim.counts_until, claim.end_proration)
            )
        )

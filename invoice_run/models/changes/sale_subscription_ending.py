from datetime import date
from typing import Any

from odoo import api, models
from odoo.exceptions import UserError
from odoo.tools import format_date

from ...rules.periods import DAY
from ...rules.portions import Ending

ACTIVITY = "invoice_run.activity_invoiced_past_end"


class SaleSubscriptionEnding(models.AbstractModel):
    """Ends subscriptions, and watches those that end with days invoiced past their last day."""

    _name = "sale.subscription.ending"
    _description = "Ending of Subscriptions"

    @api.model
    def _end(
        self,
        subscription: models.Model,
        last_day: Any,
        credit_unused: bool,
        proration: str | None = None,
        reason: models.Model | None = None,
        fee: dict[str, Any] | None = None,
    ) -> models.Model:
        """Return the run's items. The caller has checked the rights, and gives sudo."""
        last_day, today = subscription._read_day(last_day), subscription.company_id._billing_today()
        if last_day + DAY < subscription.date_start:
            raise UserError(
                self.env._("%(name)s starts after that day.", name=subscription.display_name)
            )
        subscription._lock_terms()
        values = {
            "date": last_day,
            "ended_on": last_day,
            "end_proration": subscription.template_id._proration(proration),
            "is_end_credited": credit_unused,
            "owed_until": not credit_unused and self._invoiced_until(subscription),
        }
        if subscription.stage_type == "post":
            former = self.env["sale.subscription.calendar"]._last_day(subscription)
            goes_on = former and former < last_day
            values["billing_stopped_on"] = not goes_on and last_day + DAY
        subscription.write(values)
        if subscription.is_paused and last_day < today:
            subscription.write({"is_paused": False, "paused_until": False})
        reason = reason or subscription.close_reason_id
        if subscription.stage_type == "post" and not subscription.billing_stopped_on:
            subscription.action_start_subscription()
        subscription.close_reason_id = reason
        day = format_date(self.env, last_day)
        subscription._message_log(
            body=self.env._("Ends on %(day)s. Unused days are credited.", day=day)
            if credit_unused
            else self.env._("Ends on %(day)s. What is invoiced stays owed.", day=day)
        )
        subscription.env["sale.subscription.calendar"]._refresh_next_date(subscription)
        subscription.env["sale.subscription.settlement"]._credit_unused_days(subscription)
        self._fees(subscription, last_day).final_for = False
        if new_fee := self._prepare_fee(subscription, last_day, fee):
            self._fees(subscription).is_dropped = True
            subscription.difference_ids.create(new_fee)
            subscription.difference_ids._follow_invoices()
        billing = subscription.env["sale.subscription.billing"]
        items = billing._bill_differences(subscription)
        billing._close_if_finished(subscription.filtered("in_progress"))
        self._watch(subscription)
        return items

    @api.model
    def _fees(self, subscriptions: models.Model, last_day: date = date.max) -> models.Model:
        """Of the present ending. One on this day would undo the comebacks since, with theirs."""
        fees = subscriptions.difference_ids.filtered(lambda one: one.kind == "fee")
        return fees.filtered(lambda one: one._applies() and last_day <= (one.final_for or date.max))

    @api.model
    def _prepare_fee(
        self, subscription: models.Model, last_day: date, fee: dict[str, Any] | None
    ) -> dict[str, Any] | None:
        """An ending has one fee. Nothing, if it has this one already."""
        charged = [(one.product_id.id, one.factor) for one in self._fees(subscription, last_day)]
        if not fee or (fee["product_id"], fee["factor"]) in charged:
            return None
        return {
            "subscription_id": subscription.id,
            "kind": "fee",
            "date": subscription._today(),
        } | fee

    @api.model
    def _follow_finish_date(self, subscriptions: models.Model) -> None:
        """A later finish date, or none, takes an ending back, and charges its days again.

        For a closed subscription that waits until it is started, and the days between stay as
        they are.
        """
        subscriptions = subscriptions.sudo()  # the ending is guarded
        undone = subscriptions.filtered(
            lambda one: one.ended_on and (one.date or date.max) > one.ended_on
        ).filtered(lambda one: one.active and (one.in_progress or not one.billing_stopped_on))
        if undone:
            for one in undone:
                if any(c.was_closed and c.date_end > one.ended_on for c in one.claim_ids):
                    self._fees(one).final_for = one.ended_on
            undone.write({"ended_on": False, "end_proration": False, "is_end_credited": False})
            self._fees(undone).is_dropped = True
            undone.env["sale.subscription.settlement"]._credit_unused_days(undone)
            undone.difference_ids._follow_invoices()
        subscriptions.filtered("owed_until").filtered(lambda one: not one.date).owed_until = False

    # Days invoiced past the end

    @api.model
    def _invoiced_until(self, subscription: models.Model) -> date | bool:
        invoiced = subscription.claim_ids.filtered("move_id")._days_held()
        return max((days.end for days in invoiced), default=False)

    @api.model
    def _credit_awaited_after(self, subscription: models.Model) -> date | None:
        """The last day of the first ending whose credit note is not posted yet."""
        own = subscription.difference_ids
        credits = own.filtered(lambda one: one.kind == "end")
        due = own.filtered(lambda one: one.state == "pending" and one.date <= subscription._today())
        awaited = credits.filtered(
            lambda one: (one.move_id.move_type, one.move_id.state) == ("out_refund", "draft")
        )
        if due & credits and due._amount() < 0:
            awaited |= due & credits
        claims = awaited.claim_id | own.env["sale.subscription.comeback"]._lacking_their_credit(
            subscription
        )
        ended_on = subscription.is_end_credited and subscription.ended_on
        return min(filter(None, (one.counts_until or ended_on for one in claims)), default=None)

    @api.model
    def _is_undecided(self, subscription: models.Model, last_day: date) -> bool:
        """Whether days after this one are invoiced, and neither credited nor said to be owed."""
        until = self._invoiced_until(subscription)
        if not until or until <= max(last_day, subscription.owed_until or last_day):
            return False
        if subscription.is_end_credited and subscription.ended_on <= last_day:
            return False
        settlement = subscription.env["sale.subscription.settlement"]
        ending = Ending(last_day, subscription.template_id._proposed_proration())
        left = subscription.difference_ids._drafts(settlement._of_unused_days(subscription, ending))
        left = left.filtered(lambda one: one.claim_id.live and one.claim_id.move_id)
        return left.filtered(lambda one: not one._never_starts(last_day))._amount() < 0

    @api.model
    def _watch(self, subscriptions: models.Model, always: bool = False) -> None:
        """Ask for a decision. Until then, payment batches hold the debits after the last day.

        `always` also looks at those with no sign of an ending, for a credit note that has gone.
        """
        subscriptions = subscriptions.sudo()  # the date is guarded
        calendar = subscriptions.env["sale.subscription.calendar"]
        for one in subscriptions:
            may_lack_credit = always or one.unsettled_after or one.difference_ids
            if not (may_lack_credit or one.date or one.billing_stopped_on):
                continue
            last_day, next_date = calendar._last_day(one), one.recurring_next_date
            is_near = last_day and (not next_date or next_date > last_day)
            undecided = is_near and self._is_undecided(one, last_day) and last_day
            awaited = may_lack_credit and self._credit_awaited_after(one)
            after = min(filter(None, (undecided, awaited)), default=False)
            if after == one.unsettled_after:
                continue
            one.unsettled_after = after
            one.activity_unlink([ACTIVITY])
            if after and after == undecided:
                note = self.env._(
                    "Days after %(day)s are invoiced. Press “End” to credit them, "
                    "or to say that they are owed.",
                    day=format_date(self.env, after),
                )
                self._ask(one, ACTIVITY, note)

    @api.model
    def _ask(self, subscription: models.Model, activity: str, note: str) -> None:
        user = (
            subscription.user_id.filtered("active")
            or subscription.company_id._billing_responsible()
        )
        subscription.activity_schedule(activity, note=note, user_id=user.id)

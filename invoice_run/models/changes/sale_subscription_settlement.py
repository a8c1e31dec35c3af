from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from odoo import api, models

from ...rules.billing_plan import BillingPlan
from ...rules.periods import Span, hull, subtract, within, without
from ...rules.portions import Ending, Line, Portion, Terms, unused

Values = dict[str, Any]
SOURCE = "invoice.source.subscription"
ROOTS = ("parent_id", "source_id", "line_id")


class Charge(NamedTuple):
    """Something that was charged or credited for some days."""

    root: Values  # what a difference that is part of it refers to
    days: Span
    scale: float = 1


def _days(record: models.Model) -> Span:
    return Span(record.date_start, record.date_end)


class SaleSubscriptionSettlement(models.AbstractModel):
    """Works out the differences that changes, pauses and endings make to invoiced periods.

    Credits are parts of the very lines that were invoiced, so they have the prices and taxes of
    that time. Call it with sudo.
    """

    _name = "sale.subscription.settlement"
    _description = "Settlement of Days Already Invoiced"

    @api.model
    def _claims(self, subscription: models.Model) -> models.Model:
        """Also those of cancelled invoices, which may come back."""
        own = [("res_model", "=", subscription._name), ("res_id", "=", subscription.id)]
        return self.env["invoice.claim"].search([*own, ("source", "=", SOURCE)], order="id")

    @api.model
    def _invoiced(
        self, subscription: models.Model, since: date
    ) -> Iterator[tuple[models.Model, BillingPlan, Span]]:
        """Each invoiced claim that reaches that day, the plan as it was then, and its days."""
        claims, plan = self._claims(subscription), subscription._billing_plans()[subscription]
        for claim in claims.filtered(lambda one: one.move_id or one.kind == "earlier"):
            if claim.date_end < since:
                continue
            older = claims.filtered(lambda one, claim=claim: one.live and one.id < claim.id)
            billed = older.filtered(lambda one: one.kind in ("invoice", "ordered"))
            then = replace(plan, billed=billed._days_held(), excused=(older - billed)._days_held())
            days = _days(claim)
            if claim.kind == "earlier":  # years, perhaps, of which no invoice is known
                then = replace(then, since=min(plan.since, days.start))
                days = Span(max(days.start, plan.calendar.period_of(since).start), days.end)
            yield claim, then, days

    @api.model
    def _lines_of(self, claim: models.Model) -> dict[Any, Span]:
        """The invoice lines for the claim's days, with their own: the period's, its share of an
        order's discount, and those of credit notes and reissues that were made by hand."""
        invoice, period = claim.move_id, _days(claim)
        if not invoice:
            return {}
        by_hand = invoice.subscription_id.invoice_ids.filtered(
            lambda move: claim.live and move.state == "posted" and not move.claim_ids
        )
        by_hand |= (invoice | by_hand).reversal_move_ids.filtered(
            lambda move: move.state == "posted" and not move.claim_ids
        )
        reissued = by_hand.invoice_line_ids.filtered(
            lambda line: (
                line.move_type == "out_invoice"
                and line.subscription_line_id
                and line.start_date
                and self._is_for(line, claim)
            )
        )
        found = {}
        for line in (invoice | by_hand).invoice_line_ids:
            if not line._may_be_for_a_period():
                continue
            if line.start_date and line.end_date:
                is_ours = (
                    line.move_id == invoice
                    or line.subscription_line_id
                    or line.move_type == "out_refund"
                )
                if is_ours and self._is_for(line, claim):
                    found[line] = Span(line.start_date, line.end_date)
            elif self._lowers_the_period(line, invoice | reissued.move_id):
                found[line] = period
        return found

    @api.model
    def _is_for(self, line: models.Model, claim: models.Model) -> bool:
        """For a dated line. After a break, two invoices may name the same day."""
        move, rivals = line.move_id, claim.move_id.subscription_id.claim_ids.filtered("move_id")
        fitting = (claim | rivals).filtered(lambda c: c.date_start <= line.start_date <= c.date_end)
        if named := fitting.filtered(lambda one: one.move_id in move | move.reversed_entry_id):
            return claim in named
        older = fitting.filtered(lambda one: one.move_id.id < move.id)
        return claim == (older or fitting).sorted("id")[-1:]

    @api.model
    def _lowers_the_period(self, line: models.Model, invoices: models.Model) -> bool:
        """For a line without dates. A credit for an extra line or the like does not."""
        if not invoices & (line.move_id | line.move_id.reversed_entry_id):
            return False
        if line._is_order_discount():
            return True
        others = invoices.invoice_line_ids.filtered(lambda other: not other.start_date)
        return line.move_id not in invoices and line.name not in others.mapped("name")

    @api.model
    def _prepare(
        self, claim: models.Model, kind: str, factor: Any, days: Span, **values: Any
    ) -> Values:
        return {
            "subscription_id": claim.res_id,
            "kind": kind,
            "claim_id": claim.id,
            "factor": float(factor),
            "date": claim.company_id._billing_today(),
            "date_start": days.start,
            "date_end": days.end,
            **values,
        }

    @api.model
    def _root(self, line: models.Model) -> Values:
        return {"source_id": line.id, "has_source": True, "line_id": line.subscription_line_id.id}

    # A change

    @api.model
    def _of_change(
        self, subscription: models.Model, day: date, before: Terms, after: Terms
    ) -> list[Values]:
        found = []
        for claim, plan, days in self._invoiced(subscription, day):
            held = Span(days.start, claim.counts_until or days.end)
            if held.end < held.start:
                continue
            lines = self._without_reissued(self._lines_of(claim))
            portions = after.beyond(before, plan, held)
            earlier = subscription.difference_ids.filtered(
                lambda one, claim=claim: one.claim_id == claim and one.kind == "change"
            )
            own = []
            for line, (share, dates) in portions.items():
                [dates] = within([dates], Span(day, held.end)) or [dates]
                root, whole = {"line_id": line.id}, 1.0
                if share < 0 and claim.move_id:
                    root, whole = self._charged_for(line, lines, earlier, plan, days)
                if whole:
                    own.append(self._prepare(claim, "change", share / whole, dates, **root))
            own += self._lower_reductions(claim, plan, lines, earlier, before, portions)
            found += [values | {"date": max(values["date"], day)} for values in own]
        return found

    @api.model
    def _without_reissued(self, lines: dict[Any, Span]) -> dict[Any, Span]:
        """An invoice that another has replaced, and its reversal, come to nothing."""
        moves = self.env["account.move"].union(*(line.move_id for line in lines))
        void = moves.browse()
        for invoice in moves.filtered(lambda move: move.move_type == "out_invoice").sorted("id")[
            :-1
        ]:
            for credit in invoice.reversal_move_ids & moves:
                if not invoice.currency_id.compare_amounts(
                    credit.amount_total, invoice.amount_total
                ):
                    void |= invoice | credit
        return {line: days for line, days in lines.items() if line.move_id not in void}

    @api.model
    def _charged_for(
        self, line: Any, lines: dict[Any, Span], earlier: Any, plan: BillingPlan, days: Span
    ) -> tuple[Values, float]:
        """What charged a subscription's line for these days, and which share of its price."""
        charges = [one for one in lines if not one.move_id.reversed_entry_id and one.start_date]
        own = [one for one in charges if one.subscription_line_id == line]

        def charged(share: float, dates: Span) -> float:
            """Periods may have had another length then, so the share is counted again."""
            if days.end >= plan.since:
                return share
            portions = Terms([Line(None, 1, *dates)]).portions(plan, days)
            return float(sum(one.share for one in portions.values()))

        if own and own[-1].subscription_share:
            return self._root(own[-1]), charged(own[-1].subscription_share, lines[own[-1]])
        for difference in earlier.filtered(lambda one: one.line_id == line and one.factor > 0):
            if not (difference.parent_id or difference.has_source):
                root = {"parent_id": difference.id, "line_id": line.id}
                return root, charged(difference.factor, _days(difference))
        # Invoices of release 19.0.1.0.0 name only the product.
        unnamed = [
            one
            for one in charges
            if not one.subscription_share and one.product_id == line.product_id
        ]
        unnamed.sort(
            key=lambda one: (
                not (one.name or "").startswith(line.name or ""),
                one.quantity != line.product_uom_qty,
            )
        )
        if unnamed and not line.change_id:
            whole = Terms([Line(None, 1)]).portions(plan, days)
            return self._root(unnamed[0]) | {"line_id": line.id}, float(
                sum(one.share for one in whole.values())
            )
        return {}, 0  # it was added in place since, and has not been charged

    @api.model
    def _lower_reductions(
        self,
        claim: models.Model,
        plan: BillingPlan,
        lines: dict[Any, Span],
        earlier: models.Model,
        before: Terms,
        portions: dict[Any, Portion],
    ) -> list[Values]:
        """When the amount drops by half, so do discounts and credits for the same days."""
        net = sum(line.price_subtotal * portion.share for line, portion in portions.items())
        if net >= 0:
            return []
        days = hull(portion.days for portion in portions.values())
        had = sum(line.amount for line in before.lines if line.is_in_force(days.end))
        share = max(abs(portion.share) for portion in portions.values())
        drop = min(-net / share / had, 1) if had > 0 else 0
        reductions = [
            Charge(self._root(line) | {"line_id": False}, own)
            for line, own in lines.items()
            if not line.start_date or line.move_id.reversed_entry_id
        ]
        reductions += [
            Charge({"parent_id": one.id}, _days(one)) for one in earlier if not one.line_id
        ]
        found = []
        for root, own, _scale in reductions if drop else ():
            rule = "day" if plan.proration == "full" else plan.proration
            part, freed = unused(plan.calendar, subtract(own, plan.excused), [days], rule)
            if part:
                found.append(self._prepare(claim, "change", -part * drop, hull(freed), **root))
        return found

    # Days that are not served

    @api.model
    def _of_unused_days(
        self, subscription: models.Model, ending: Ending | None, more: Any = ()
    ) -> list[Values]:
        """What is still to be credited, or charged again, for pauses and for this ending.

        `more` are differences of a change that is not saved yet.
        """
        pauses = self._claims(subscription).filtered(lambda one: one.live and one.is_credited)
        differences = [*subscription.difference_ids, *more]
        starts = [*pauses.mapped("date_start"), *([ending.unused.start] if ending else [])]
        starts += [one.date_start for one in differences if one.kind in ("pause", "end")]
        found = []
        for claim, plan, days in self._invoiced(subscription, min(starts)) if starts else ():
            own = [one for one in differences if one.claim_id == claim]
            until, cuts = claim.counts_until or claim.date_end, []
            paused = [_days(one) for one in pauses if one.id > claim.id and one.date_start <= until]
            if ending and ending.last_day < until:
                cuts.append(ending)
            if claim.counts_until:  # what was credited for the later days stands as it is
                given = (one for one in own if one.kind in ("pause", "end"))
                if not (cuts or paused or any(one.date_start <= until for one in given)):
                    continue
                cuts.insert(0, Ending(until, claim.end_proration))
            values = [
                one
                for charge in self._charges(subscription, claim, plan, days, own)
                for one in self._give_back(claim, plan, charge, paused, cuts, own)
            ]
            if subscription.difference_ids._drafts(values)._amount():
                found += values
        return found

    @api.model
    def _charges(
        self, subscription: Any, claim: Any, plan: BillingPlan, days: Span, differences: list[Any]
    ) -> list[Charge]:
        if not claim.move_id:  # billed elsewhere, at the lines' prices as far as we know
            periods = within(map(plan.calendar.period, plan.calendar.indexes(days)), days)
            return [
                Charge({"line_id": line.id}, dates, float(share))
                for period in periods
                for line, (share, dates) in subscription._terms().portions(plan, period).items()
            ]

        def not_before(difference: models.Model) -> Values:
            return {"date": max(difference.date, subscription._today())}

        return [Charge(self._root(line), own) for line, own in self._lines_of(claim).items()] + [
            Charge({"parent_id": one.id, "line_id": one.line_id.id} | not_before(one), _days(one))
            for one in differences
            if one.kind == "change"
        ]

    @api.model
    def _give_back(
        self,
        claim: models.Model,
        plan: BillingPlan,
        charge: Charge,
        paused: list[Span],
        cuts: list[Ending],
        differences: list[Any],
    ) -> Iterator[Values]:
        served = subtract(charge.days, plan.excused)
        part, days = unused(plan.calendar, served, paused, plan.proration)
        left, kept, gone = 1 - part, without(served, paused), days[:0]
        for cut in cuts:
            rest, more = unused(plan.calendar, kept, [cut.unused], cut.rule)
            left, kept, gone = left * (1 - rest), without(kept, more), sorted(gone + more)
        wanted = {"pause": (part, days), "end": (1 - part - left, gone)}
        # The id of an unsaved record is false too.
        name = next(name for name in ROOTS if charge.root.get(name, False) is not False)
        for kind, (part, days) in wanted.items():
            given = [
                one
                for one in differences
                if one.kind == kind
                and one[name].id == charge.root[name]
                and (name != "line_id" or _days(one).overlaps(charge.days))
            ]
            factor = -float(part) * charge.scale - sum(one.factor for one in given)
            if abs(factor) > 1e-9:
                had: list[Span] = []
                for one in given:  # what was charged again is credited no more
                    is_credit = one.factor * charge.scale < 0
                    had = without(had, [_days(one)]) + [_days(one)] * is_credit
                differing = without(days, had) if factor * charge.scale < 0 else without(had, days)
                yield self._prepare(
                    claim, kind, factor, hull(differing or days or map(_days, given)), **charge.root
                )

    @api.model
    def _credit_unused_days(self, subscriptions: models.Model) -> None:
        for subscription in subscriptions:
            ending = subscription._ending() if subscription.is_end_credited else None
            if differences := self._of_unused_days(subscription, ending):
                subscription.difference_ids.create(differences)
                subscription.difference_ids._follow_invoices()

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from odoo import Command, api, models
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import format_date, split_every
from odoo.tools.constants import PREFETCH_MAX

from ...context_keys import INVOICE_DATE, INVOICE_PERIOD
from ...rules.billing_plan import OpenPeriod
from ...rules.periods import Span, without

DELIVERY = {"draft": "draft", "invoice": "post", "invoice_send": "send", "sale_and_invoice": "post"}


class InvoiceSourceSubscription(models.AbstractModel):
    _name = "invoice.source.subscription"
    _inherit = ["invoice.source"]
    _description = "Subscriptions as a Source of Invoices"

    @api.model
    def _find_due(self, subscriptions: models.Model, until: date | None = None) -> list[Any]:
        """The open periods whose invoice date has come by `until`, or by today."""
        return self._dues(subscriptions._due_periods(until))

    @api.model
    def _find_for_run(self, run: models.Model) -> Iterator[list[dict[str, Any]]]:
        subscriptions, day = self.env["sale.subscription"], "recurring_next_date"
        selected = Domain("company_id", "=", run.company_id.id)
        if filters := run.filter_ids._of_kind("subscription"):
            selected &= filters._domain()
        domain = selected & subscriptions._billable_domain()
        domain &= Domain(day, "<=", run.date_end) | Domain(day, "=", False)
        ids = sorted(filters._query(subscriptions, domain))
        for some in split_every(PREFETCH_MAX, ids, subscriptions.browse):
            yield self._find_due(some, run.date_end)
        yield self._find_besides(selected)

    @api.model
    def _find_besides(self, subscriptions: Domain) -> list[dict[str, Any]]:
        """What these subscriptions have due apart from their periods."""
        sources = ("invoice.source.delivery", "invoice.source.difference")
        return [due for name in sources for due in self.env[name]._find_due(subscriptions)]

    @api.model
    def _dues(self, periods: Mapping[Any, list[OpenPeriod]]) -> list[dict[str, Any]]:
        dues = []
        for subscription, open_periods in periods.items():
            template, reason = subscription.template_id, subscription._reason_not_to_bill()
            dues += [
                self._due(
                    subscription,
                    period.start.isoformat(),
                    partner_id=subscription.partner_id.id,
                    date_start=period.start,
                    date_end=period.end,
                    delivery=DELIVERY[template.invoicing_mode or "draft"],
                    mail_template_id=template.invoice_mail_template_id.id,
                    reason=reason or subscription._reason_to_hold(period),
                )
                for period in open_periods
            ]
        return dues

    @api.model
    def _prepare_invoices(self, items: models.Model) -> dict[Any, dict[str, Any] | str]:
        subscriptions = self.env["sale.subscription"].browse(set(items.mapped("res_id"))).exists()
        # Planned a while ago, perhaps: what counts is what is open now.
        horizon = max(items.mapped("date_start"))
        open_periods = {}
        for subscription, plan in subscriptions._billing_plans().items():
            for period in plan.open_periods():
                if period.start > horizon:
                    break
                open_periods[subscription.id, period.start] = subscription, period
        archived = self.env["sale.subscription.agreement"]._follow_usual(subscriptions)
        prepared: dict[Any, dict[str, Any] | str] = {}
        for item in items:
            found = open_periods.get((item.res_id, item.date_start))
            prepared[item] = (
                self._prepare_one(item, *found) if found else self.env._("No longer due.")
            )
            if found:
                item._remark_replaced(archived.get(found[0]))
        return prepared

    @api.model
    def _prepare_one(
        self, item: models.Model, subscription: models.Model, period: OpenPeriod
    ) -> dict[str, Any] | str:
        if reason := subscription._reason_not_to_bill() or subscription._reason_to_hold(period):
            return reason
        subscription._before_billing(period)
        if all(line.display_type for line in subscription.sale_subscription_line_ids):
            raise UserError(self.env._("The subscription has no lines to bill."))
        if item.date_end != period.end:
            item.date_end = period.end
        customer = subscription.partner_invoice_id or subscription.partner_id
        subscription = subscription.with_context(
            lang=customer.lang or self.env.lang,
            **{INVOICE_DATE: item._invoice_date(), INVOICE_PERIOD: Span(period.start, period.end)},
        )
        if not (lines := self._lines_of_period(subscription, period)):
            note = self.env._("No line is in force on these days.")
            self.env["sale.subscription.calendar"]._excuse(
                [subscription._prepare_claim(period.start, period.end, "skipped", note)]
            )
            return note
        env = subscription.env
        if subscription.template_id.invoicing_mode == "sale_and_invoice":
            if subscription.currency_id != subscription.pricelist_id.currency_id:
                raise UserError(
                    self.env._(
                        "The prices are in %(currency)s, and the pricelist no longer is.",
                        currency=subscription.currency_id.name,
                    )
                )
            commands = [
                Command.create(
                    self._for_period(env, line._prepare_sale_order_line(), own)
                    | (
                        {}
                        if line.display_type
                        else {"served_from": own.start, "served_until": own.end}
                    )
                )
                for line, own in lines.items()
            ]
            return {"sale_order": subscription._prepare_sale_order(commands)}
        commands = [
            Command.create(
                self._for_period(env, line._prepare_account_move_line(), own)
                | ({} if line.display_type else {"start_date": own.start, "end_date": own.end})
            )
            for line, own in lines.items()
        ]
        return subscription._prepare_account_move(commands)

    @api.model
    def _lines_of_period(
        self, subscription: models.Model, period: OpenPeriod
    ) -> dict[Any, OpenPeriod]:
        """The lines to bill, each with its own days and share; none if only headings are left."""
        lines = subscription.sale_subscription_line_ids
        if not (subscription.ended_on or any(line.date_start or line.date_end for line in lines)):
            return dict.fromkeys(lines, period)
        plan, days = subscription._billing_plans()[subscription], Span(period.start, period.end)
        portions = subscription._terms().portions(plan, days)
        found = {}
        for line in lines if portions else ():
            if portion := portions.get(line):
                found[line] = period._replace(**portion.days._asdict(), share=portion.share)
            elif line.display_type and any(map(line._is_in_force, days)):
                found[line] = period
        return found

    @api.model
    def _for_period(
        self, env: api.Environment, values: dict[str, Any], period: OpenPeriod
    ) -> dict[str, Any]:
        if values.get("display_type") in ("line_section", "line_subsection", "line_note"):
            return values
        # The share goes into the price: a quantity is rounded to two decimals.
        if period.share != 1 and "price_unit" in values:
            values["price_unit"] *= period.share.numerator
            values["price_unit"] /= period.share.denominator
        values.pop("price_subtotal", None)
        values["subscription_share"] = float(period.share)
        label = env._(
            "From %(start)s to %(end)s",
            start=format_date(env, period.start),
            end=format_date(env, period.end),
        )
        values["name"] = "\n".join(filter(None, [values.get("name"), label]))
        return values

    @api.model
    def _create_invoices(self, values_by_item: dict[Any, dict[str, Any]]) -> dict[Any, Any]:
        through_order = {
            item: values["sale_order"]
            for item, values in values_by_item.items()
            if "sale_order" in values
        }
        direct = {item: v for item, v in values_by_item.items() if item not in through_order}
        moves = super()._create_invoices(direct)
        subscriptions = self.env["sale.subscription"].browse([item.res_id for item in moves])
        for subscription, move in zip(subscriptions, moves.values(), strict=True):
            self.env["sale.order.deduction"]._deduct(subscription, move)
        return moves | self._invoice_through_orders(through_order)

    @api.model
    def _invoice_through_orders(self, values_by_item: dict[Any, dict[str, Any]]) -> dict[Any, Any]:
        """Each period has one order. When its invoice was cancelled, the order is billed anew,
        or replaced if the subscription has changed since."""
        if not values_by_item:
            return {}
        earlier = self.env["sale.order"].search(
            [
                ("order_subscription_id", "in", [item.res_id for item in values_by_item]),
                ("subscription_date_start", "in", [item.date_start for item in values_by_item]),
                ("state", "=", "sale"),
            ]
        )
        # One whose invoice was credited before a break is used up.
        earlier = earlier.filtered(
            lambda order: (
                not any(one.live and one.counts_until for one in order.invoice_ids.claim_ids)
            )
        )
        orders = {(o.order_subscription_id.id, o.subscription_date_start): o for o in earlier}
        for item, values in values_by_item.items():
            order = orders.get((item.res_id, item.date_start))
            if not order or self._still_fits(order, values, item.date_end):
                continue
            if any(order.order_line.mapped("qty_delivered")):
                item._remark(
                    self.env._(
                        "%(order)s has deliveries, so it is billed as it stands, without the "
                        "subscription's later changes.",
                        order=order.name,
                    )
                )
            else:
                orders.pop((item.res_id, item.date_start))._action_cancel()
        missing = {
            (item.res_id, item.date_start): {
                **values,
                "order_subscription_id": item.res_id,
                "subscription_date_start": item.date_start,
                "subscription_date_end": item.date_end,
            }
            for item, values in values_by_item.items()
            if (item.res_id, item.date_start) not in orders
        }
        created = self.env["sale.order"].create(list(missing.values()))
        created.action_confirm()
        created.action_lock()
        orders.update(zip(missing, created, strict=True))
        moves = {
            item: self._invoice_order(item, orders[item.res_id, item.date_start])
            for item in values_by_item
        }
        return {item: move for item, move in moves.items() if move}

    @api.model
    def _invoice_order(self, item: models.Model, order: models.Model) -> models.Model:
        """What is invoiced on delivery waits on the order, which then holds the period."""
        move = order.with_context(
            raise_if_nothing_to_invoice=False, **{INVOICE_DATE: item._invoice_date()}
        )._create_invoices(grouped=True)
        waiting = order.order_line.filtered(
            lambda line: (
                line.product_id.invoice_policy == "delivery"
                and line.qty_delivered < line.product_uom_qty
            )
        )
        note = self.env._("%(order)s has nothing to invoice.", order=order.name)
        if waiting:
            note = self.env._(
                "Waiting on %(order)s, to be invoiced once delivered: %(products)s.",
                order=order.name,
                products=waiting.product_id.mapped("name"),
            )
            item._remark(note)
        if not move:
            item._skip(note)
            claim = order.order_subscription_id._prepare_claim(
                item.date_start, item.date_end, "ordered", note
            )
            self._claims_changed(self.env["invoice.claim"].create(claim))
        return move

    @api.model
    def _still_fits(self, order: models.Model, values: dict[str, Any], end: date) -> bool:
        def terms(record: models.Model) -> list[Any]:
            names = ("product_id", "product_uom_qty", "price_unit", "discount", "tax_ids")
            lines = [[line.mapped(name) for name in names] for line in record.order_line]
            header = [record.partner_invoice_id, record.pricelist_id, record.fiscal_position_id]
            return [getattr(v, "ids", v) for row in (header, *lines) for v in row]

        return order.subscription_date_end == end and terms(order) == terms(order.new(values))

    @api.model
    def _claims_changed(self, claims: models.Model) -> None:
        subscriptions = self.env["sale.subscription"].browse(set(claims.mapped("res_id"))).exists()
        calendar = self.env["sale.subscription.calendar"]
        calendar._note_cuts(subscriptions, claims)
        calendar._refresh_next_date(subscriptions)
        calendar._log_claims(subscriptions, claims)
        subscriptions.difference_ids._follow_invoices()
        if paused := claims.filtered(lambda claim: claim.is_credited):
            own = subscriptions.filtered(lambda one: one.id in paused.mapped("res_id"))
            self.env["sale.subscription.settlement"]._credit_unused_days(own)
        self.env["sale.subscription.ending"]._watch(subscriptions)

    @api.model
    def _find_rival(self, claim: models.Model) -> models.Model:
        # Periods may have been cut differently since, so any shared day is a conflict.
        own = [("res_model", "=", claim.res_model), ("res_id", "=", claim.res_id)]
        others = claim.search(
            [*own, ("live", "=", True), ("kind", "in", ["invoice", "ordered", "skipped"])]
        )
        days = claim._days_held()
        return others.filtered(lambda other: without(days, other._days_held()) != days)[:1]

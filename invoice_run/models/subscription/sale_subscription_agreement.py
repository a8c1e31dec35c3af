from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from odoo import api, fields, models

from ...context_keys import FROM_ORDER
from ..chosen_fields_mixin import importing
from .sale_subscription_calendar import NEXT

ADDRESSES = {"partner_invoice_id": "invoice", "partner_shipping_id": "delivery"}
FOLLOWED = {"partner_id", "company_id", "fiscal_position_id", *ADDRESSES}
WATCHED = {"template_id", "pricelist_id", *FOLLOWED}


class SaleSubscriptionAgreement(models.AbstractModel):
    """What was agreed stays until a person changes it; addresses and taxes follow the day."""

    _name = "sale.subscription.agreement"
    _description = "Terms of Subscriptions"

    @api.model
    def _prepare_new(self, vals_list: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """The values of new subscriptions, with what their orders give, and no next date."""
        model, stages = self.env["sale.subscription"], self.env["sale.subscription.stage"]
        orders = self.env["sale.order"].browse(
            {vals["sale_order_id"] for vals in vals_list if vals.get("sale_order_id")}
        )
        inherited = {(o.id, o.partner_id.id): o._prepare_subscription() for o in orders}
        draft, prepared = stages.search([("type", "=", "draft")], limit=1), []
        for vals in map(dict, vals_list):
            company = self.env["res.company"].browse(vals.get("company_id")) or self.env.company
            given = vals.get("date_start") or self.env.context.get("default_date_start")
            start = fields.Date.to_date(given) or company._billing_today()
            vals["date_start"] = min(start, fields.Date.to_date(vals.pop(NEXT, None)) or start)
            stage = stages.browse(vals.get("stage_id") or self.env.context.get("default_stage_id"))
            if stage.type == "in_progress":
                vals["in_progress"] = True
            elif not stage and not vals.get("in_progress"):
                vals["stage_id"] = draft.id
            vals["code"] = vals.get("code") or model._next_code(company)
            vals.pop("recurring_rule_boundary", None)  # with it, upstream replaces a typed date
            if importing(self.env):  # an empty cell takes the template's
                vals = {n: v for n, v in vals.items() if v or n not in model._choosable}
            own = inherited.get((vals.get("sale_order_id"), vals.get("partner_id")), {})
            prepared.append(vals | own if self.env.context.get(FROM_ORDER) else own | vals)
        return prepared

    @api.model
    def _usual_value(self, subscription: models.Model, name: str) -> Any:
        """What holds where nobody chose."""
        customer, template = subscription.partner_id._origin, subscription.template_id
        if name == "date":
            ends = template and template.recurring_rule_boundary != "unlimited"
            return bool(ends and not template._renews()) and template._get_date(
                subscription._duration_start()
            )
        if name == "terms":
            return template.description
        if name == "fiscal_position_id":
            return self.env["account.fiscal.position"]._of_invoice(
                subscription.company_id._origin, customer, subscription.partner_shipping_id
            )
        kind = ADDRESSES[name]
        return customer.browse(customer.with_context(active_test=True).address_get([kind])[kind])

    @api.model
    def _without_former_customer(
        self, subscription: models.Model, former: models.Model, given: Any = ()
    ) -> dict[str, Any]:
        """The values that drop what was the former customer's, unless they were `given` anew."""
        former = former.commercial_partner_id
        if not former or former == subscription.partner_id._origin.commercial_partner_id:
            return {}
        own = {
            "client_order_ref": False,
            "invoice_note": False,
            "fiscal_position_id": False,
            "payment_term_id": subscription._usual_payment_term().id,
        }
        if "fiscal_position_id" not in given:
            own["chosen_fields"] = subscription._chosen_with(fiscal_position_id=False)
        return {name: value for name, value in own.items() if name not in given} | {
            name: subscription._usual_value(name).id
            for name in ADDRESSES
            if subscription[name]._origin.commercial_partner_id == former
        }

    @contextmanager
    def _following_write(self, subscriptions: models.Model, vals: dict[str, Any]) -> Iterator[None]:
        if WATCHED.isdisjoint(vals):
            yield
            return
        before = {s: (s.partner_id, s.template_id, s.currency_id) for s in subscriptions}
        recut = subscriptions.filtered(
            lambda s: s.template_id.id != vals.get("template_id", s.template_id.id)
        )
        recut.check_access("write")
        for company, own in recut.sudo().grouped("company_id").items():  # the date is guarded
            own.duration_start = company._billing_today()
        yield
        reviews = {}
        for subscription, (customer, template, currency) in before.items():
            if dropped := self._without_former_customer(subscription, customer, vals):
                subscription.write(dropped)
            if review := self._price_review(subscription, template, currency):
                reviews[subscription.id] = review
        if reviews:
            subscriptions.browse(reviews)._message_log_batch(reviews)
        if not FOLLOWED.isdisjoint(vals):
            self._follow_usual(subscriptions.sudo())  # the usual values are not open to everyone

    @api.model
    def _price_review(
        self, subscription: models.Model, template: models.Model, currency: models.Model
    ) -> str | None:
        """A warning, if the prices were agreed for another length of period or currency."""
        if not (template and subscription.template_id and subscription.sale_subscription_line_ids):
            return None
        if template._period_length() != subscription.template_id._period_length():
            return template._explain_other_length()
        if currency and subscription.currency_id and currency != subscription.currency_id._origin:
            return self.env._(
                "The currency changes from %(old)s to %(new)s, and the prices are not converted. "
                "Review them, or use “Update Prices”.",
                old=currency.name,
                new=subscription.currency_id.name,
            )
        return None

    @api.model
    def _follow_usual(self, subscriptions: models.Model) -> dict[Any, list[str]]:
        """Bring up to date what nobody chose, and what is archived. Return what was archived."""
        archived: dict[Any, list[str]] = {}
        for subscription in subscriptions:
            gone = subscription.sale_subscription_line_ids.tax_ids.filtered(lambda t: not t.active)
            names = gone.mapped("name")
            # The position comes last, since it depends on the delivery address.
            for name in (*ADDRESSES, "fiscal_position_id"):
                value = subscription[name]
                if not value or (value.active and subscription._is_chosen(name)):
                    continue
                if (usual := subscription._usual_value(name)) != value:
                    names += [] if value.active else [value.display_name]
                    chosen = subscription._chosen_with(**{name: False})
                    subscription.write({name: usual.id, "chosen_fields": chosen})
            if names:
                archived[subscription] = names
        subscriptions.sale_subscription_line_ids._follow_taxes()
        return archived

    @api.model
    def _adopt(self, subscriptions: models.Model) -> None:
        """For subscriptions from before choices were recorded: what is unusual was chosen."""
        subscriptions = subscriptions.with_context(active_test=True, tracking_disable=True)
        subscriptions._note_choices(subscriptions._choosable)
        lines = subscriptions.sale_subscription_line_ids
        lines._note_choices(lines._choosable)
        for subscription in subscriptions.filtered(lambda record: not record.code):
            subscription.code = subscription._next_code(subscription.company_id)

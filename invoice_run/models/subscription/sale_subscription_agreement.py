from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from odoo import api, models

ADDRESSES = {"partner_invoice_id": "invoice", "partner_shipping_id": "delivery"}
FOLLOWED = {"partner_id", "company_id", "fiscal_position_id", *ADDRESSES}
WATCHED = {"template_id", "pricelist_id", *FOLLOWED}


class SaleSubscriptionAgreement(models.AbstractModel):
    """What was agreed stays until a person changes it; addresses and taxes follow the day."""

    _name = "sale.subscription.agreement"
    _description = "Terms of Subscriptions"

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
            if dropped := subscription._without_former_customer(customer, vals):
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

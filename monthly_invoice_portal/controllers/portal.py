from datetime import timedelta
from typing import Any

from odoo import SUPERUSER_ID, http, models
from odoo.exceptions import UserError
from odoo.http import request

from odoo.addons.monthly_invoice_sepa.rules import text
from odoo.addons.portal.controllers.portal import CustomerPortal

PAGE = "/my/subscriptions"
SHOWN = 200
CHANGES_A_DAY = 5


class SubscriptionPortal(CustomerPortal):
    """Portal users may read none of these models. Every search here names their own company."""

    def _debtor(self) -> models.Model:
        return request.env.user.partner_id.commercial_partner_id.with_user(SUPERUSER_ID)

    def _own_subscriptions(self, *domain: Any) -> models.Model:
        debtor = self._debtor()
        own = [("partner_id.commercial_partner_id", "=", debtor.id), ("in_progress", "=", True)]
        return debtor.env["sale.subscription"].search([*own, *domain], order="id", limit=SHOWN)

    def _own_mandates(self) -> models.Model:
        return self._debtor().sepa_mandate_ids.filtered(lambda mandate: mandate._is_usable())

    def _own_requests(self) -> models.Model:
        """Those that wait for approval, and those that we have asked for."""
        own = [("partner_id", "=", self._debtor().id), ("state", "in", ["sent", "signed"])]
        found = self._debtor().env["direct.debit.mandate.request"].search(own, limit=SHOWN)
        return found.filtered(
            lambda one: one.state == "signed" or (one._can_be_signed() and one.is_asked)
        )

    def _prepare_home_portal_values(self, counters: list[str]) -> dict[str, Any]:
        values = super()._prepare_home_portal_values(counters)
        if "debited_count" in counters:
            own = (self._own_subscriptions(), self._own_mandates(), self._own_requests())
            values["debited_count"] = sum(map(len, own))
        return values

    def _show_subscriptions(self, **more: Any) -> http.Response:
        values = self._prepare_portal_layout_values() | {
            "page_name": "subscriptions_and_debits",
            "subscriptions": self._own_subscriptions(),
            "debits": self._debtor()._coming_debits(),
            "mandates": self._own_mandates(),
            "returned": self._debtor()._returned_debits(),
            "requests": self._own_requests(),
            "masked": text.masked,
        }
        return request.render("monthly_invoice_portal.subscriptions_page", values | more)

    @http.route(PAGE, type="http", auth="user", website=True)
    def portal_subscriptions(self) -> http.Response:
        return self._show_subscriptions()

    @http.route(
        f"{PAGE}/<int:subscription_id>/notice",
        type="http",
        auth="user",
        website=True,
        methods=["GET", "POST"],
    )
    def portal_give_notice(self, subscription_id: int, shown_day: str = "") -> http.Response:
        """The day that was shown must still be the earliest."""
        if not (
            subscription := subscription_id < 2**31
            and self._own_subscriptions(("id", "=", subscription_id))
        ):
            raise request.not_found()
        subscription = subscription.with_context(allowed_company_ids=subscription.company_id.ids)
        if not (day := subscription._portal_last_day()):
            return request.redirect(PAGE)
        if request.httprequest.method == "POST" and shown_day == str(day):
            subscription._take_notice(day, request.env.user.partner_id)
            return request.redirect(PAGE)
        values = {"page_name": "subscriptions_and_debits", "subscription": subscription, "day": day}
        return request.render(
            "monthly_invoice_portal.notice_page", self._prepare_portal_layout_values() | values
        )

    @http.route(
        "/my/mandates/<int:mandate_id>/change",
        type="http",
        auth="user",
        website=True,
        methods=["POST"],
    )
    def portal_change_account(self, mandate_id: int) -> http.Response:
        if not (mandate := self._own_mandates().filtered(lambda one: one.id == mandate_id)):
            raise request.not_found()
        requests = mandate.with_context(allowed_company_ids=mandate.company_id.ids).env[
            "direct.debit.mandate.request"
        ]
        recent = [
            ("partner_id", "=", mandate.partner_id.id),
            ("create_date", ">", requests.env.cr.now() - timedelta(days=1)),
        ]
        if requests.search_count(recent) >= CHANGES_A_DAY:
            return self._show_subscriptions(
                error=request.env._("That was asked too often today. Please try again tomorrow.")
            )
        try:
            opened = requests._open_for(
                mandate.partner_id.with_env(requests.env), mandate.format, mandate
            )
        except UserError:
            return self._show_subscriptions(
                error=request.env._("This cannot be done online yet. Please write to us.")
            )
        return request.redirect(opened._path())

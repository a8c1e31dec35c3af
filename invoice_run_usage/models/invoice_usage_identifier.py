from collections.abc import Sequence
from datetime import date, datetime, time
from typing import Any
from zoneinfo import ZoneInfo

from odoo import api, fields, models
from odoo.exceptions import ValidationError

from odoo.addons.invoice_run.rules.periods import DAY, Span
from odoo.addons.invoice_run.rules.timetable import to_utc

from ..rules.measures import identifier_key


class InvoiceUsageIdentifier(models.Model):
    _name = "invoice.usage.identifier"
    _description = "Identifier of Usage"
    _order = "name, date_start, id"
    _check_company_auto = True
    _careful_import = True

    name = fields.Char("Identifier", required=True, help="Such as a phone number or a meter's id.")
    key = fields.Char(compute="_compute_key", store=True, index=True)
    subscription_id = fields.Many2one(
        "sale.subscription", index="btree_not_null", ondelete="cascade", check_company=True
    )
    partner_id = fields.Many2one(
        "res.partner",
        "Customer",
        compute="_compute_partner_id",
        store=True,
        readonly=False,
        precompute=True,
        required=True,
        index=True,
        ondelete="cascade",
        check_company=True,
    )
    date_start = fields.Date("First Day")
    date_end = fields.Date("Last Day")
    company_id = fields.Many2one(
        "res.company", required=True, default=lambda self: self.env.company
    )

    _in_order = models.Constraint(
        "CHECK (date_start <= date_end)", "The last day is before the first."
    )

    @api.depends("name")
    def _compute_key(self) -> None:
        for one in self:
            one.key = identifier_key(one.name or "")

    @api.depends("subscription_id.partner_id")
    def _compute_partner_id(self) -> None:
        for one in self.filtered("subscription_id"):
            one.partner_id = one.subscription_id.partner_id

    def _days(self) -> Span:
        return Span(self.date_start or date.min, self.date_end or date.max)

    @api.constrains("name", "date_start", "date_end", "company_id", "partner_id", "subscription_id")
    def _check_one_holder(self) -> None:
        alike = self.search([("key", "in", self.mapped("key"))]).grouped(
            lambda one: (one.company_id, one.key)
        )
        for one in self:
            subscriber = one.subscription_id.partner_id.commercial_partner_id
            if subscriber and subscriber != one.partner_id.commercial_partner_id:
                raise ValidationError(self.env._("The subscription is another customer's."))
            for other in alike.get((one.company_id, one.key), one) - one:
                if other._days().overlaps(one._days()):
                    raise ValidationError(
                        self.env._(
                            "%(identifier)s is %(customer)s's on some of these days. Give that "
                            "one a last day first.",
                            identifier=one.name,
                            customer=other.partner_id.display_name,
                        )
                    )

    @api.model
    def _holders(
        self, values: Sequence[Any]
    ) -> dict[Any, list[tuple[datetime, datetime, int, int]]]:
        """For each value: from and until when it is which customer's and subscription's."""
        keys, zone = (
            {value: identifier_key(value) for value in values},
            ZoneInfo(self.env.company._billing_timezone()),
        )
        wanted = [key for key in keys.values() if key.isprintable()]
        found = self.search_fetch(
            [("company_id", "=", self.env.company.id), ("key", "in", wanted)]
        ).grouped("key")
        return {
            value: [
                (
                    to_utc(one.date_start, time(), zone) if one.date_start else datetime.min,
                    to_utc(one.date_end + DAY, time(), zone)
                    if one._days().end.year < 9999
                    else datetime.max,
                    one.partner_id.id,
                    one.subscription_id.id,
                )
                for one in found.get(key, ())
            ]
            for value, key in keys.items()
        }

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.tools import format_date

from ...rules.periods import DAY
from ..subscription.sale_subscription_template import PRORATIONS

Values = dict[str, Any]


class SaleSubscriptionChange(models.Model):
    """From one day on, some lines end and others start. Nobody has the right to write it."""

    _name = "sale.subscription.change"
    _description = "Change of a Subscription"
    _order = "date desc, id desc"

    subscription_id = fields.Many2one(
        "sale.subscription", required=True, index=True, ondelete="cascade"
    )
    company_id = fields.Many2one(related="subscription_id.company_id")
    date = fields.Date("From", required=True)
    proration = fields.Selection(PRORATIONS, "Part Period", required=True)
    name = fields.Text("What Changes")
    line_ids = fields.One2many("sale.subscription.line", "change_id", "New Lines")
    former_ends = fields.Json(help="The lines that it ends, each with the last day that it had.")
    last_claim = fields.Integer(help="Periods that the ledger took later were billed with it.")
    difference_ids = fields.One2many("sale.subscription.difference", "change_id")
    can_be_withdrawn = fields.Boolean(compute="_compute_can_be_withdrawn", compute_sudo=True)

    @api.model
    def _checked(
        self, subscription: models.Model, day: Any, lines: models.Model, proration: str | None
    ) -> tuple[datetime.date, str]:
        day = subscription._read_day(day)
        if ended := lines.filtered(lambda line: line.date_end and line.date_end < day):
            raise UserError(self.env._("“%(line)s” has ended by that day.", line=ended[0]._label()))
        last_day = self.env["sale.subscription.calendar"]._last_day(subscription)
        if last_day and day > last_day:
            raise UserError(
                self.env._(
                    "%(subscription)s ends on %(day)s, before the change.",
                    subscription=subscription.display_name,
                    day=format_date(self.env, last_day),
                )
            )
        return day, subscription.template_id._proration(proration)

    @api.model
    def _prepare_lines(
        self,
        subscription: models.Model,
        day: datetime.date,
        changed: Mapping[Any, Values | None],
        added: Sequence[Values],
    ) -> tuple[dict[Any, datetime.date], list[Values]]:
        """The last day of each line that changes or, with no values, stops; and the new lines."""
        firsts = {line: max(day, line.date_start or day) for line in changed}
        lines = [
            line._prepare_successor(firsts[line], values)
            for line, values in changed.items()
            if values is not None
        ]
        last = max(subscription.sale_subscription_line_ids.mapped("sequence"), default=10)
        lines += [{"date_start": day, "sequence": last} | values for values in added]
        own = {"sale_subscription_id": subscription.id}
        return {line: first - DAY for line, first in firsts.items()}, [line | own for line in lines]

    @api.model
    def _make(
        self,
        subscription: models.Model,
        day: Any,
        changed: Mapping[Any, Values | None],
        added: Sequence[Values] = (),
        proration: str | None = None,
    ) -> Self:
        subscription.check_access("write")
        lines = subscription.sale_subscription_line_ids.browse().union(*changed)
        day, proration = self._checked(subscription, day, lines, proration)
        ends, new_lines = self._prepare_lines(subscription, day, changed, added)
        # sudo: changes and the ledger are closed to writing; the lines are the user's own.
        subscription = subscription.sudo()
        subscription._lock_terms()
        before = subscription._terms()
        change = self.sudo().create(
            {
                "subscription_id": subscription.id,
                "date": day,
                "proration": proration,
                "former_ends": [[line.id, fields.Date.to_string(line.date_end)] for line in ends],
                "last_claim": subscription.env["invoice.claim"]
                .search([], order="id desc", limit=1)
                .id,
            }
        )
        for line, last_day in ends.items():
            line.date_end = last_day
        started = lines.create([values | {"change_id": change.id} for values in new_lines])
        change.name = "\n".join(
            [f"− {line._describe_terms()}" for line in ends]  # noqa: RUF001
            + [f"+ {line._describe_terms()}" for line in started]
        )
        settlement = change.env["sale.subscription.settlement"]
        differences = settlement._of_change(subscription, day, before, subscription._terms())
        change.difference_ids.create([values | {"change_id": change.id} for values in differences])
        settlement._credit_unused_days(subscription)
        subscription.difference_ids._follow_invoices()
        return change

    # Withdrawing

    def _ended_lines(self) -> models.Model:
        return self.line_ids.browse([line for line, _day in self.former_ends or ()]).exists()

    def _why_it_stays(self) -> str | None:
        subscription = self.subscription_id
        billed_since = subscription.claim_ids.filtered(
            lambda claim: (
                claim.move_id and claim.id > self.last_claim and claim.date_end >= self.date
            )
        )
        differences = self.difference_ids.search([("id", "child_of", self.difference_ids.ids)])
        if moves := differences.move_id | billed_since.move_id:
            return self.env._(
                "The change is invoiced: %(invoices)s.", invoices=moves.mapped("display_name")
            )
        own = self.line_ids | self._ended_lines()
        for later in subscription.change_ids.filtered(lambda other: other.id > self.id):
            if own & later._ended_lines() or (self.difference_ids and later.difference_ids):
                return self.env._(
                    "Withdraw the later change from %(day)s first.",
                    day=format_date(self.env, later.date),
                )
        return None

    def _compute_can_be_withdrawn(self) -> None:
        for change in self:
            change.can_be_withdrawn = not change._why_it_stays()

    def action_withdraw(self) -> None:
        self.check_access("read")
        self.subscription_id.check_access("write")
        for change in self.sudo().sorted("id", reverse=True):  # sudo: see _make
            subscription = change.subscription_id
            subscription._lock_terms()
            if reason := change._why_it_stays():
                raise UserError(reason)
            ends = dict(change.former_ends or ())
            for line in change._ended_lines():
                line.date_end = ends[line.id]
            change.difference_ids.unlink()
            change.line_ids.unlink()
            change.unlink()

import datetime
from collections import defaultdict
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import format_date

from odoo.addons.invoice_run.models.chunked_job import racing

LIVE = ("pending", "collected")
TRANSITIONS = {
    "pending": {"collected", "skipped", "failed", "cancelled"},
    "failed": {"pending", "skipped", "cancelled"},
    "collected": {"cancelled"},
    "skipped": set(),
    "cancelled": set(),
}


class DirectDebitCollection(models.Model):
    """One batch's attempt to collect one debit. Nobody has the right to write it."""

    _name = "direct.debit.collection"
    _inherit = ["state.transitions.mixin", "debit.status.mixin"]
    _description = "Collection of a Direct Debit"
    _order = "id"
    _rec_name = "move_id"

    batch_id = fields.Many2one("direct.debit.batch", required=True, index=True, ondelete="restrict")
    company_id = fields.Many2one("res.company", required=True)
    # The debit may be regenerated once its collection is over; the rest stays as a record.
    debit_id = fields.Many2one("direct.debit", index="btree_not_null")
    move_id = fields.Many2one("account.move", "Invoice", index="btree_not_null")
    partner_id = fields.Many2one("res.partner", "Customer")
    date = fields.Date("Due Date", index=True)
    currency_id = fields.Many2one("res.currency", required=True)
    company_currency_id = fields.Many2one(
        related="company_id.currency_id", string="Company Currency"
    )
    amount = fields.Monetary()
    amount_company = fields.Monetary(
        "Amount in Company Currency", currency_field="company_currency_id"
    )
    task = fields.Selection([("collect", "Collect"), ("cancel", "Cancel"), ("mail", "Mail")])
    state = fields.Selection(
        [
            ("pending", "Waiting"),
            ("collected", "Executed"),
            ("skipped", "Skipped"),
            ("failed", "Failed"),
            ("cancelled", "Cancelled"),
        ],
        "Result",
        required=True,
        default="pending",
    )
    reason = fields.Text()
    # Searches join it: PostgreSQL's NOT IN turns quadratic once the payments outgrow its memory.
    payment_id = fields.Many2one(
        "account.payment", index="btree_not_null", bypass_search_access=True
    )
    notice_id = fields.Many2one("direct.debit.notice", "Mail", index="btree_not_null")
    has_earlier_unpaid = fields.Boolean(related="debit_id.has_earlier_unpaid")

    _collected_once = models.UniqueIndex(
        f"(debit_id) WHERE state IN {LIVE}", "This debit is already collected."
    )
    _queued = models.Index("(batch_id, id) WHERE task IS NOT NULL")

    @api.model
    def _transitions(self) -> dict[str, set[str]]:
        return TRANSITIONS

    def _is_live(self) -> bool:
        return self.state in LIVE

    @api.model
    def _received(self, company: models.Model) -> Domain:
        """With no statements to go by, the money counts as received from its date on."""
        return Domain("payment_id.date", "<=", company._billing_today())

    def _statuses(self, company: models.Model) -> list[tuple[str, Domain]]:
        return [
            ("received", Domain("state", "=", "collected") & self._received(company)),
            ("to_collect", Domain("state", "in", LIVE)),
            *((state, Domain("state", "=", state)) for state in ("skipped", "failed", "cancelled")),
        ]

    def _to_collect_text(self) -> str:
        day = self.payment_id.date or self._payment_date()
        return self.env._("To be collected on %(date)s", date=format_date(self.env, day))

    def _status_details(self) -> dict[Any, str]:
        return {one: one._to_collect_text() for one in self if one.status == "to_collect"}

    @api.model
    def _snapshot(self, debit: models.Model) -> dict[str, Any]:
        return {
            "date": debit.date,
            "amount": debit.amount_open,
            "amount_company": debit.amount_open_company,
        }

    @api.model
    def _queue(self, batch: models.Model, debits: models.Model) -> Self:
        with racing(self.env):
            return self.create(
                [
                    {
                        "batch_id": batch.id,
                        "company_id": batch.company_id.id,
                        "debit_id": debit.id,
                        "move_id": debit.move_id.id,
                        "partner_id": debit.move_id.commercial_partner_id.id,
                        "currency_id": debit.currency_id.id,
                        "task": "collect",
                        **self._snapshot(debit),
                    }
                    for debit in debits
                ]
            )

    def _task_failed(self, task: str, reason: str) -> None:
        if task == "collect":
            self.write({"state": "failed", "reason": reason})
        elif task == "cancel":
            self.reason = self.env._("Could not be cancelled: %(cause)s", cause=reason)
        else:
            self.reason = self.env._("Could not be mailed: %(cause)s", cause=reason)

    # Collecting

    def _reasons_to_skip(self) -> dict[Self, str]:
        """For those that can no longer be collected: what has changed since they were queued."""
        reasons: dict[Self, str] = {}
        left = self
        for condition, reason in self.env["direct.debit"]._conditions_to_collect():
            fit = left.filtered_domain([("debit_id", "any", condition)])
            reasons |= dict.fromkeys(left - fit, f"{reason[0].upper()}{reason[1:]}.")
            left = fit
        return reasons

    def _task_collect(self) -> None:
        # Field tracking costs several queries a payment, and each names its batch.
        collections = self.with_context(tracking_disable=True)
        reasons = collections._reasons_to_skip()
        for collection in collections:
            if reason := reasons.get(collection):
                nothing = {"amount": 0, "amount_company": 0}
                collection.write({"state": "skipped", "reason": reason, **nothing})
            elif collection.currency_id.compare_amounts(
                collection.amount, collection.debit_id.amount_open
            ):
                collection.write(self._snapshot(collection.debit_id))
        collections = collections.filtered(lambda collection: collection.state == "pending")
        payments = collections.env["account.payment"].create(
            [collection._prepare_payment() for collection in collections]
        )
        payments.action_post()
        for collection, payment in zip(collections, payments, strict=True):
            collection.payment_id = payment
        collections.state = "collected"
        collections._reconcile()

    def _payment_date(self) -> datetime.date:
        """The debit's date, unless that has passed: money is not collected in the past."""
        return max(self.date, self.company_id._billing_today())

    def _prepare_payment(self) -> dict[str, Any]:
        self.ensure_one()
        batch, invoice = self.batch_id, self.move_id
        return {
            "payment_type": "inbound",
            "partner_type": "customer",
            "partner_id": self.partner_id.id,
            "company_id": self.company_id.id,
            "amount": self.amount,
            "currency_id": self.currency_id.id,
            "date": self._payment_date(),
            "journal_id": batch.journal_id.id,
            "payment_method_line_id": batch.payment_method_line_id.id,
            "destination_account_id": invoice._receivable_lines().account_id[:1].id,
            "memo": invoice.payment_reference or invoice.name,
            "direct_debit_batch_id": batch.id,
        }

    def _payment_line(self) -> models.Model:
        payment = self.payment_id
        return payment.move_id.line_ids.filtered(
            lambda line: line.account_id == payment.destination_account_id
        )

    def _reconcile(self) -> None:
        """Each payment settles the receivable line of its debit's date first, then the oldest."""
        plan = []
        used: dict[Any, int] = defaultdict(int)
        for collection in self:
            currency, due = collection.currency_id, collection.date
            left = currency._to_minor(collection.amount)
            lines = collection.move_id._receivable_lines().sorted(
                lambda line, due=due: (line.date_maturity != due, line.date_maturity or due)
            )
            for line in lines:
                taken = min(left, currency._to_minor(line.amount_residual_currency) - used[line])
                if taken > 0:
                    plan.append(line + collection._payment_line())
                    used[line] += taken
                    left -= taken
        self.env["account.move.line"]._reconcile_plan(plan)
        if not all(collection._payment_line().reconciled for collection in self):
            raise UserError(self.env._("The payment could not be matched with its invoice."))

    def _as_administrator(self) -> Self:
        self.check_access("read")
        self.batch_id._as_administrator()
        return self.sudo()

    def action_retry(self) -> None:
        failed = self._as_administrator().filtered(lambda collection: collection.state == "failed")
        for batch, collections in failed.grouped("batch_id").items():
            batch._check_set_up()
            wanted = batch._debit_domain() & Domain("id", "in", collections.debit_id.ids)
            debits = set(batch._debits().search(wanted))
            for collection in collections:
                if collection.debit_id in debits:
                    values = {"state": "pending", "task": "collect", "reason": False}
                    with racing(self.env):
                        collection.write(values | self._snapshot(collection.debit_id))
                else:
                    reason = self.env._("The debit no longer meets this batch's conditions.")
                    collection.write({"state": "skipped", "reason": reason})
        failed.batch_id._start()

    # Cancelling

    def _check_cancellable(self) -> None:
        matched = self.env["account.move.line"].search(
            [
                ("payment_id", "in", self.payment_id.ids),
                ("account_id.account_type", "!=", "asset_receivable"),
                ("matched_credit_ids", "!=", False),
            ],
            limit=10,
        )
        if matched:
            raise UserError(
                self.env._(
                    "A payment that is matched to a bank statement cannot be cancelled: "
                    "%(payments)s.",
                    payments=matched.payment_id.mapped("name"),
                )
            )

    def _mark_cancelled(self) -> None:
        note = self.env._("Cancelled by %(user)s.", user=self.env.user.name)
        self.write({"state": "cancelled", "task": False, "reason": note})
        self.notice_id._withdraw()

    def _task_cancel(self) -> None:
        self._check_cancellable()
        self._mark_cancelled()
        self.payment_id.action_cancel()

    def action_cancel(self) -> None:
        """Cancel these debits' payments now; a refusal is raised."""
        live = self._as_administrator().filtered(lambda collection: collection._is_live())
        live._task_cancel()
        for batch, collections in live.grouped("batch_id").items():
            batch._message_log(
                body=self.env._(
                    "Cancelled: %(debits)s", debits=collections.debit_id.mapped("display_name")
                )
            )

    # Mailing

    def _recipient(self) -> models.Model:
        """For one customer's collections: an invoice address, else the customer itself."""
        return (self.move_id.partner_id | self.partner_id).filtered("email_normalized")[:1]

    def _task_mail(self) -> None:
        """One collection of each customer has the task; the mail covers all their debits."""
        unmailed = self.batch_id._find_collections(
            ("state", "=", "collected"),
            ("notice_id", "=", False),
            ("partner_id", "in", self.partner_id.ids),
        )
        self.env["direct.debit.notice"]._send(list(unmailed.grouped("partner_id").values()))

    def action_open_invoice(self) -> dict[str, Any]:
        return self.move_id._get_records_action()

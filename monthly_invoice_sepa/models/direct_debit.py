"""What stands between a debit and the bank: its mandate, its notice, an earlier return."""

from datetime import date
from typing import Any, NamedTuple

from odoo import api, fields, models
from odoo.api import Self
from odoo.fields import Domain
from odoo.tools import format_date

from odoo.addons.invoice_run.context_keys import SEPA_METHOD_LINE
from odoo.addons.invoice_run.models.guarded_fields_mixin import ADMINISTRATOR, require_group
from odoo.addons.monthly_invoice.models.direct_debit_collection import LIVE

from ..rules import target
from .account_banking_mandate import LIFETIME, RETURN_ACTIVITY, USABLE_MANDATES


class Obstacle(NamedTuple):
    reason: str
    mend_on: str  # "invoice", "mandate", "account", "customer" or "debit"
    domain: Domain


class Plan(NamedTuple):
    collection_date: date
    moved_by_notice: bool
    notice_date: date | None  # None while the customer has yet to be told


class DirectDebit(models.Model):
    _inherit = "direct.debit"

    announced_on = fields.Date("Invoice Sent On", readonly=True, copy=False)
    announced_terms = fields.Char(readonly=True, copy=False)
    retry_date = fields.Date("Retry From", readonly=True, copy=False)
    is_stopped = fields.Boolean(
        "Waits for a Decision",
        readonly=True,
        copy=False,
        help="The debit came back, and no batch takes it until someone says so.",
    )
    attempt_count = fields.Integer("Number of Attempts", compute="_compute_attempt_count")
    held_reason = fields.Char("Held Back Because", compute="_compute_held_reason")
    planned_date = fields.Date(
        "Collection Date",
        compute="_compute_plan",
        help="By SEPA Direct Debit, in a batch executed now.",
    )
    moved_by_notice = fields.Boolean("Moved by Notice", compute="_compute_plan")

    @api.model
    def _guarded_fields(self) -> set[str]:
        own = {"announced_on", "announced_terms", "retry_date", "is_stopped"}
        return super()._guarded_fields() | own

    @api.depends("collection_ids")
    def _compute_attempt_count(self) -> None:
        for debit in self:
            debit.attempt_count = len(debit.collection_ids)

    # Holding back

    def _under(self, company: models.Model, mandates: list[Any]) -> Domain:
        """The debits whose mandate is one of these."""
        invoices = self.env["account.move"]._debited_under(company, Domain(mandates))
        if self:  # a chunk's check then reads its own invoices, and not the company's
            invoices &= Domain("id", "in", self.move_id.ids)
        return Domain("move_id", "any", invoices)

    def _sepa_obstacles(
        self, company: models.Model, journal: models.Model | None = None
    ) -> list[Obstacle]:
        """Why a debit cannot go to the bank. With no journal, the default one is meant."""
        journal = journal or company.direct_debit_bank_journal_id
        no_address = Domain("account_problem", "=", "address")
        if journal._is_outside_eea():
            no_address |= Domain.OR(
                Domain(f"partner_id.{name}", "=", False)
                for name in ("street", "city", "country_id")
            )
        lapsed = company._billing_today() - LIFETIME
        usable = [*USABLE_MANDATES, ("unique_mandate_reference", "!=", False)]
        unused = Domain("last_debit_date", "<=", lapsed) | Domain(
            [("last_debit_date", "=", False), ("signature_date", "<=", lapsed)]
        )
        last = [("state", "in", LIVE), ("sequence_type", "in", ["OOFF", "FNAL"])]
        spent = Domain("direct_debit_collection_ids", "any", last) | Domain(
            [("type", "=", "oneoff"), ("last_debit_date", "!=", False)]
        )
        # sudo: OCA's orders are closed to most accountants, and collect twice all the same.
        lines = self.env["account.payment.line"].sudo()
        ordered = lines.search(
            [("state", "in", ["draft", "open", "generated"]), ("payment_type", "=", "inbound")]
        )

        def under(*conditions: Any) -> Domain:
            return self._under(company, list(conditions))

        return [
            Obstacle(
                self.env._("not in euros"), "invoice", Domain("currency_id.name", "!=", "EUR")
            ),
            Obstacle(self.env._("no valid mandate"), "mandate", ~under(*usable)),
            Obstacle(
                self.env._("the mandate has not been used for 36 months"), "mandate", under(*unused)
            ),
            Obstacle(
                self.env._("the mandate's only or final debit is taken"), "mandate", under(*spent)
            ),
            Obstacle(
                self.env._("the mandate is held after a returned debit"),
                "mandate",
                under(("hold_reason", "!=", False)),
            ),
            Obstacle(
                self.env._("the IBAN is wrong, or outside the SEPA area"),
                "account",
                under(("account_problem", "=", "iban")),
            ),
            Obstacle(
                self.env._(
                    "an account outside the EEA needs the customer's street, city and country"
                ),
                "customer",
                under(no_address),
            ),
            Obstacle(
                self.env._("an account outside the EEA needs its bank's BIC"),
                "account",
                under(("account_problem", "=", "bic")),
            ),
            Obstacle(
                self.env._("the mandate's bank account is archived, or is someone else's"),
                "mandate",
                under(("account_problem", "=", "gone")),
            ),
            Obstacle(
                self.env._("a bank file cannot hold the mandate's reference as it is written"),
                "mandate",
                under(("account_problem", "=", "reference")),
            ),
            Obstacle(
                self.env._("the invoice is on a debit order"),
                "invoice",
                Domain("move_id", "in", ordered.move_line_id.move_id.ids),
            ),
        ]

    @api.model
    def _stopped(self) -> Obstacle:
        reason = self.env._("it came back, and waits for a decision")
        return Obstacle(reason, "debit", Domain("is_stopped", "=", True))

    def _find_obstacles(self, journal: models.Model | None = None) -> dict[Self, Obstacle]:
        """The first obstacle of each of these debits that has one."""
        found: dict[Self, Obstacle] = {}
        for company, own in self.grouped("company_id").items():
            obstacles = [self._stopped(), *own._sepa_obstacles(company, journal)]
            found |= own._first_that_applies([(one, one.domain) for one in obstacles])
        return found

    def _collectable(self) -> Self:
        """A company without a creditor identifier collects in some other way than by SEPA."""
        debits = super()._collectable()
        by_sepa = debits.filtered(lambda debit: debit.company_id._sepa_creditor())
        signed = by_sepa.filtered(lambda debit: debit.move_id._shows_mandate())
        obstacles = signed._origin._find_obstacles()
        return (debits - by_sepa) | signed.filtered(lambda debit: debit._origin not in obstacles)

    def _expected_amount(self) -> float:
        return 0 if self.is_stopped and not self.collection_id else super()._expected_amount()

    def _expected_date(self) -> Any:
        day = super()._expected_date()
        is_retried = self.retry_date and not self.is_stopped and self.state != "paid"
        return max(day, self.retry_date) if is_retried else day

    def _collection_day(self) -> Any:
        is_planned = not self.collection_id and self.company_id._sepa_creditor()
        return self.planned_date if is_planned else super()._collection_day()

    def _shown_journal(self) -> models.Model:
        """That of the batch whose form lists these debits."""
        methods = self.env["account.payment.method.line"]
        return methods.browse(self.env.context.get(SEPA_METHOD_LINE)).journal_id

    def _holds(self, company: models.Model) -> list[tuple[str, Domain]]:
        obstacles = self._sepa_obstacles(company) if company._sepa_creditor() else []
        return [*super()._holds(company), *((one.reason, one.domain) for one in obstacles)]

    def _statuses(self, company: models.Model) -> list[tuple[str, Domain]]:
        statuses = super()._statuses(company)
        held = [status for status, _domain in statuses].index("held")
        came_back = Domain("collection_ids.return_line_id", "any", [("is_refusal", "=", False)])
        return [
            *statuses[:held],
            ("returned", self._stopped().domain),
            statuses[held],
            ("returned", Domain("retry_date", "!=", False) & came_back),
            *statuses[held + 1 :],
        ]

    @api.depends("is_stopped", "retry_date")
    def _compute_status(self) -> None:
        super()._compute_status()

    def _status_details(self) -> dict[Any, str]:
        details = super()._status_details()
        for debit in self.filtered(lambda debit: debit.status == "returned"):
            day = format_date(self.env, debit.retry_date)
            details[debit] = (
                self.env._("Returned: needs a decision")
                if debit.is_stopped
                else self.env._("Returned: retry from %(date)s", date=day)
            )
        return details

    @api.depends_context("lang", SEPA_METHOD_LINE)
    def _compute_held_reason(self) -> None:
        obstacles = self._origin._find_obstacles(self._shown_journal())
        for debit in self:
            obstacle = obstacles.get(debit._origin)
            debit.held_reason = obstacle.reason if obstacle else False

    def action_mend(self) -> dict[str, Any]:
        """Open the record on which what holds this debit back can be put right."""
        self.ensure_one()
        obstacle, invoice = self._find_obstacles(self._shown_journal()).get(self), self.move_id
        mandate = invoice._debit_mandate()
        place = obstacle.mend_on if obstacle else "invoice"
        if place == "debit":
            return self.action_view_attempts()
        if place == "mandate" and not mandate:
            drafts = self.partner_id.sepa_mandate_ids.filtered(
                lambda draft: draft.state == "draft" and draft.company_id == self.company_id
            )
            defaults = {
                "default_partner_id": self.partner_id.id,
                "default_company_id": self.company_id.id,
            }
            return drafts[:1]._get_records_action(views=[(False, "form")], context=defaults)
        if place == "mandate" and mandate.state in ("expired", "cancel"):
            place = "invoice"  # which has to name another
        records = {
            "invoice": invoice,
            "mandate": mandate,
            "account": mandate.partner_bank_id,
            "customer": mandate.partner_id,
        }
        return records[place]._get_records_action()

    # Notice and dates

    def _terms(self, creditor: str) -> str:
        """What a notice says of this debit. When any of it changes, that notice is void."""
        mandate = self.move_id._debit_mandate()
        account = mandate.partner_bank_id.sanitized_acc_number
        amount = self.currency_id._to_minor(self.amount)
        return f"{self.date} {amount} {mandate.unique_mandate_reference} {account} {creditor}"

    def _announce(self) -> None:
        for company, debits in self.grouped("company_id").items():
            today, creditor = company._billing_today(), company._sepa_creditor()
            for debit in debits:
                if (terms := debit._terms(creditor)) != debit.announced_terms:
                    debit.write({"announced_on": today, "announced_terms": terms})

    def _notice_date(self, creditor: str) -> date | None:
        """When the customer was first told of the debit as it stands."""
        terms = self._terms(creditor)
        days = [self.announced_on] if self.announced_terms == terms else []
        days += [
            attempt.notice_date
            for attempt in self.collection_ids
            if (attempt.state == "returned" or (attempt.is_replaced and attempt.notice_id))
            and attempt.notice_terms == terms
            and self.currency_id.compare_amounts(attempt.amount, self.amount_open) >= 0
        ]
        return min(filter(None, days), default=None)

    def _plan(self, company: models.Model, creditor: str) -> dict[Self, Plan]:
        today, earliest = company._billing_today(), company._sepa_earliest_collection()
        plans = {}
        for debit in self:
            told = debit._notice_date(creditor)
            due = max(debit.date, debit.retry_date or debit.date)
            dates = target.collection_dates(due, earliest, told or today, company.sepa_notice_days)
            plans[debit] = Plan(*dates, told)
        return plans

    @api.depends_context(SEPA_METHOD_LINE)
    def _compute_plan(self) -> None:
        method = self.env["account.payment.method.line"].browse(
            self.env.context.get(SEPA_METHOD_LINE)
        )
        for company, debits in self.grouped("company_id").items():
            creditor = company._sepa_creditor(method)
            for debit, plan in debits._plan(company, creditor).items():
                debit.planned_date, debit.moved_by_notice = plan[:2]

    # After a return

    def _return_reason(self) -> str:
        line = self.collection_ids.return_line_id.sorted("id")[-1:]
        return line.reason_id.name or self.env._("no reason given")

    def _after_return(self) -> str:
        if self.move_id._debit_mandate().hold_reason:
            return self.env._("Ask for another bank account, or a new mandate.")
        if self.is_stopped:
            return self.env._("Open it to have it collected again, or ask for a transfer.")
        if self.status == "returned":
            day = format_date(self.env, self.retry_date)
            return self.env._("A batch can take it again from %(date)s.", date=day)
        return f"{self.status_text}."

    def action_view_attempts(self) -> dict[str, Any]:
        self.ensure_one()
        return self._get_records_action(name=self.display_name, target="new")

    def action_collect_again(self) -> None:
        require_group(self.env, ADMINISTRATOR)
        self.check_access("write")
        stopped = self.sudo().filtered("is_stopped")  # sudo: the stop is closed to writing
        for company, debits in stopped.grouped("company_id").items():
            debits.write({"is_stopped": False, "retry_date": company._billing_today()})
        for invoice, debits in stopped.grouped("move_id").items():
            invoice._message_log(
                body=self.env._("To be collected again: %(debits)s", debits=debits._describe())
            )
            if not any(invoice.direct_debit_ids.mapped("is_stopped")):
                invoice.activity_unlink([RETURN_ACTIVITY])

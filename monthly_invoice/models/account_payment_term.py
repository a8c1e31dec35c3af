from datetime import date
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError
from odoo.tools import ormcache

from odoo.addons.invoice_run.context_keys import WITHOUT_DEBITS

from ..rules import schedule

MONTHS = [
    ("1", "January"),
    ("2", "February"),
    ("3", "March"),
    ("4", "April"),
    ("5", "May"),
    ("6", "June"),
    ("7", "July"),
    ("8", "August"),
    ("9", "September"),
    ("10", "October"),
    ("11", "November"),
    ("12", "December"),
]
DEBIT_FIELDS = ("debit_plan", "debit_month", "debit_cutoff_day", "debit_delay_days")


class AccountPaymentTerm(models.Model):
    _inherit = "account.payment.term"

    debit_plan = fields.Selection(
        [
            ("invoice_date", "One, on the invoice date"),
            ("next_month", "One, on the 1st of the next month"),
            ("month_end", "One, on the last day of the month"),
            ("monthly", "Monthly"),
        ],
        "Direct Debits",
    )
    debit_month = fields.Selection(
        MONTHS,
        "Starting Month",
        help="Sets the number of debits: one for each month from this one to December.",
    )
    debit_cutoff_day = fields.Integer(
        "Cut-off Day",
        default=25,
        help="An invoice dated on or after this day is first debited in the next month.",
    )
    debit_delay_days = fields.Integer(
        "Days to First Debit",
        default=2,
        help="An invoice dated before the cut-off day is first debited this many days later.",
    )

    @api.constrains(*DEBIT_FIELDS, "early_discount")
    def _check_debit_plan(self) -> None:
        for term in self.filtered("debit_plan"):
            if term.early_discount:
                raise ValidationError(
                    self.env._("A term with direct debits cannot have an early discount.")
                )
            if term.debit_plan == "monthly" and not term.debit_month:
                raise ValidationError(self.env._("Monthly debits need a starting month."))
            if not (1 <= term.debit_cutoff_day <= 31 and 0 <= term.debit_delay_days <= 60):
                raise ValidationError(
                    self.env._(
                        "The cut-off day must be from 1 to 31, "
                        "and the days to the first debit from 0 to 60."
                    )
                )

    @api.depends(*DEBIT_FIELDS, "example_amount")
    def _compute_example_preview(self) -> None:
        super()._compute_example_preview()

    def _first_debit_date(self, invoice_date: date) -> date:
        self.ensure_one()
        return schedule.first_debit(
            self.debit_plan, invoice_date, self.debit_cutoff_day, self.debit_delay_days
        )

    def _compute_terms(
        self,
        date_ref: date,
        currency: models.Model,
        company: models.Model,
        tax_amount: float,
        tax_amount_currency: float,
        sign: int,
        untaxed_amount: float,
        untaxed_amount_currency: float,
        cash_rounding: models.Model | None = None,
    ) -> dict[str, Any]:
        terms = super()._compute_terms(
            date_ref,
            currency,
            company,
            tax_amount,
            tax_amount_currency,
            sign,
            untaxed_amount,
            untaxed_amount_currency,
            cash_rounding,
        )
        if self.debit_plan and not self.env.context.get(WITHOUT_DEBITS):
            amounts = tax_amount_currency + untaxed_amount_currency, tax_amount + untaxed_amount
            debits = self._split_into_debits(date_ref, currency, company, *amounts, cash_rounding)
            terms["line_ids"] = debits or terms["line_ids"]
        return terms

    def _split_into_debits(
        self,
        date_ref: date,
        currency: models.Model,
        company: models.Model,
        amount: float,
        amount_company: float,
        cash_rounding: models.Model | None,
        most: int = 12,
    ) -> list[dict[str, Any]]:
        """The instalments, as Odoo's `_compute_terms` gives them. None for nothing to collect."""
        own = company.currency_id
        total, balance = currency._to_minor(amount), own._to_minor(amount_company)
        if total <= 0:
            return []
        count = min(13 - int(self.debit_month or 12), most) if self.debit_plan == "monthly" else 1
        if balance < own._to_minor(company.direct_debit_min_amount):
            count = 1
        step = max(currency._to_minor(cash_rounding.rounding), 1) if cash_rounding else 1
        parts = schedule.split(total, count, step)
        dates = schedule.debit_dates(self._first_debit_date(date_ref), len(parts))
        return [
            {
                "date": day,
                "foreign_amount": currency._from_minor(part),
                "company_amount": own._from_minor(converted),
            }
            for day, part, converted in zip(
                dates, parts, schedule.convert(parts, balance), strict=True
            )
        ]

    def _ending_in_december(self, invoice_date: date, company: models.Model) -> Self:
        """The monthly term that starts in the month of the first debit. Other terms stay."""
        if self.debit_plan != "monthly":
            return self

        def month_of(term: Self) -> str:
            return str(schedule.plan_month(invoice_date, term._first_debit_date(invoice_date)))

        if month_of(self) == self.debit_month:
            return self
        # sudo: the list holds other companies' terms too.
        candidates = [
            term
            for term in self.sudo().browse(self._monthly_term_ids())
            if (not term.company_id or term.company_id in company.parent_ids)
            and term.debit_month in (month_of(term), month_of(self))
        ]
        if not candidates:
            name = dict(self._fields["debit_month"]._description_selection(self.env))[
                month_of(self)
            ]
            raise UserError(
                self.env._("No active payment term starts monthly debits in %(month)s.", month=name)
            )
        # The dates are the chosen term's, and terms may differ in their cut-off day and delay.
        timing = ("debit_cutoff_day", "debit_delay_days")
        return min(
            candidates,
            key=lambda term: (
                term.debit_month != month_of(term),
                any(term[name] != self[name] for name in timing),
                not term.company_id,
            ),
        ).with_env(self.env)

    @api.model
    @ormcache()
    def _monthly_term_ids(self) -> tuple[int, ...]:
        # sudo: one cache serves every company, and the caller picks its own.
        return tuple(
            self.sudo().search([("debit_plan", "=", "monthly"), ("active", "=", True)]).ids
        )

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        self.env.registry.clear_cache()
        return super().create(vals_list)

    def write(self, vals: dict[str, Any]) -> bool:
        self.env.registry.clear_cache()
        return super().write(vals)

    def unlink(self) -> bool:
        self.env.registry.clear_cache()
        return super().unlink()

    @api.ondelete(at_uninstall=True)
    def _unlink_unless_on_invoices(self) -> None:
        """Odoo waives this check when uninstalling, and posted invoices would lose their term."""
        self._unlink_except_referenced_terms()

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta

from odoo import api, fields, models

from odoo.addons.account_payment_sepa_direct_debit.models.account_banking_mandate import (
    NUMBER_OF_UNUSED_MONTHS_BEFORE_EXPIRY,
)
from odoo.addons.invoice_run.models.guarded_fields_mixin import (
    ADMINISTRATOR,
    INVOICING,
    require_group,
)

from ..rules import text

USABLE = ("valid", "final")
SCHEMES = {"sepa_core": "CORE", "sepa_b2b": "B2B"}
USABLE_MANDATES = [("state", "in", USABLE), ("format", "in", list(SCHEMES))]
LIFETIME = relativedelta(months=NUMBER_OF_UNUSED_MONTHS_BEFORE_EXPIRY)
RETURN_ACTIVITY = "monthly_invoice_sepa.activity_returned_debit"


class AccountBankingMandate(models.Model):
    _name = "account.banking.mandate"
    _inherit = ["account.banking.mandate", "guarded.fields.mixin"]

    # These two are stored so that a batch of any size finds its debits with one query.
    is_default = fields.Boolean(
        "Default Mandate",
        compute="_compute_is_default",
        store=True,
        help="The customer's newest valid mandate. It serves the invoices that name none.",
    )
    account_problem = fields.Selection(
        [("iban", "Bad IBAN"), ("address", "No address")],
        compute="_compute_account_problem",
        store=True,
    )
    hold_reason = fields.Char("Debits Held Because", readonly=True, copy=False, tracking=True)
    direct_debit_collection_ids = fields.One2many(
        "direct.debit.collection", "mandate_id", "Direct Debits", readonly=True, groups=INVOICING
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"is_default", "account_problem", "hold_reason"}

    def _is_usable(self) -> bool:
        return bool(self.filtered_domain(USABLE_MANDATES))

    @api.depends(
        "partner_id.sepa_mandate_ids.state",
        "partner_id.sepa_mandate_ids.format",
        "partner_id.sepa_mandate_ids.signature_date",
        "partner_id.sepa_mandate_ids.company_id",
    )
    def _compute_is_default(self) -> None:
        for mandate in self:
            rivals = [
                other._origin
                for other in mandate.partner_id.sepa_mandate_ids
                if other._origin and other._is_usable() and other.company_id == mandate.company_id
            ]
            newest = max(rivals, key=lambda m: (m.signature_date or date.min, m.id), default=None)
            mandate.is_default = newest is not None and newest == mandate._origin

    @api.depends(
        "partner_bank_id.acc_number",
        "partner_id.street",
        "partner_id.city",
        "partner_id.country_id",
    )
    def _compute_account_problem(self) -> None:
        for mandate in self:
            account = mandate.partner_bank_id
            mandate.account_problem = account._sepa_problem() if account else "iban"

    def _sequence_type(self) -> str:
        return "OOFF" if self.type == "oneoff" else "FNAL" if self.state == "final" else "RCUR"

    def _lapses_on(self) -> date:
        return (self.last_debit_date or self.signature_date) + LIFETIME

    @api.model
    def _describe(self, reference: str, creditor: str, iban: str) -> list[str]:
        """What a notice must name, beside the amounts and the dates."""
        return [
            self.env._("SEPA mandate: %(reference)s", reference=reference),
            self.env._("Creditor identifier: %(creditor)s", creditor=creditor),
            self.env._("Account debited: %(account)s", account=text.masked(iban)),
        ]

    def _release(self) -> None:
        held = self.filtered("hold_reason")
        held.hold_reason = False
        held.activity_feedback([RETURN_ACTIVITY])

    def action_release(self) -> None:
        require_group(self.env, ADMINISTRATOR)
        self.check_access("read")  # OCA's company rule covers reading, and not writing
        self.sudo()._release()  # sudo: the hold is closed to writing

    @contextmanager
    def _releasing_on_new_account(self) -> Iterator[None]:
        held = {m: m.partner_bank_id.sanitized_acc_number for m in self if m.hold_reason}
        yield
        for mandate, number in held.items():
            if mandate.partner_bank_id.sanitized_acc_number != number:
                mandate._release()

    def write(self, vals: dict[str, Any]) -> bool:
        if "partner_bank_id" not in vals:
            return super().write(vals)
        with self.sudo()._releasing_on_new_account():  # sudo: the hold is closed to writing
            return super().write(vals)

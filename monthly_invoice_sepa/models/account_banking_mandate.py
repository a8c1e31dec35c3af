from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from stdnum.eu import at_02

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError

from odoo.addons.account_payment_sepa_direct_debit.models.account_banking_mandate import (
    NUMBER_OF_UNUSED_MONTHS_BEFORE_EXPIRY,
)
from odoo.addons.invoice_run.models.chosen_fields_mixin import importing
from odoo.addons.invoice_run.models.guarded_fields_mixin import (
    ADMINISTRATOR,
    INVOICING,
    require_group,
)
from odoo.addons.invoice_run.rules.periods import DAY

from ..rules import pain008, text

USABLE = ("valid", "final")
SCHEMES = {"sepa_core": "CORE", "sepa_b2b": "B2B"}
USABLE_MANDATES = [("state", "in", USABLE), ("format", "in", list(SCHEMES))]
LIFETIME = relativedelta(months=NUMBER_OF_UNUSED_MONTHS_BEFORE_EXPIRY)
RETURN_ACTIVITY = "monthly_invoice_sepa.activity_returned_debit"


class AccountBankingMandate(models.Model):
    _name = "account.banking.mandate"
    _inherit = ["account.banking.mandate", "guarded.fields.mixin"]
    _careful_import = True

    # These two are stored so that a batch of any size finds its debits with one query.
    is_default = fields.Boolean(
        "Default Mandate",
        compute="_compute_is_default",
        store=True,
        help="For the invoices that name none: the customer's newest valid recurrent mandate, or "
        "the one that took its place.",
    )
    account_problem = fields.Selection(
        [
            ("iban", "Bad IBAN"),
            ("address", "No address"),
            ("bic", "No BIC"),
            ("gone", "Account archived, or someone else's"),
            ("reference", "Reference that a bank file cannot hold"),
        ],
        "Cannot Be Used",
        compute="_compute_account_problem",
        store=True,
    )
    last_debit_date = fields.Date(
        readonly=False,
        copy=False,
        tracking=True,
        help="A mandate lapses 36 months after its last use. For one that comes from a former "
        "system, enter that system's last debit.",
    )
    hold_reason = fields.Char("Debits Held Because", readonly=True, copy=False, tracking=True)
    successor_id = fields.Many2one(
        "account.banking.mandate", "Replaced By", readonly=True, copy=False, index="btree_not_null"
    )
    ranks_as_of = fields.Date(
        readonly=True, copy=False, help="Decides the default, in place of the date of signature."
    )
    # What a former system told the debtor's bank. Our first debit declares what differs.
    former_reference = fields.Char(size=35, copy=False)
    former_iban = fields.Char("Former IBAN", copy=False)
    former_creditor_identifier = fields.Char(size=35, copy=False)
    former_creditor_name = fields.Char(copy=False)
    direct_debit_collection_ids = fields.One2many(
        "direct.debit.collection", "mandate_id", "Direct Debits", readonly=True, groups=INVOICING
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        own = {"is_default", "account_problem", "hold_reason", "successor_id", "ranks_as_of"}
        return super()._guarded_fields() | own

    def _is_usable(self) -> bool:
        return bool(self.filtered_domain(USABLE_MANDATES))

    @api.depends(
        "partner_id.sepa_mandate_ids.state",
        "partner_id.sepa_mandate_ids.format",
        "partner_id.sepa_mandate_ids.type",
        "partner_id.sepa_mandate_ids.signature_date",
        "partner_id.sepa_mandate_ids.ranks_as_of",
        "partner_id.sepa_mandate_ids.company_id",
    )
    def _compute_is_default(self) -> None:
        for mandate in self:
            rivals = [
                other._origin
                for other in mandate.partner_id.sepa_mandate_ids
                if other._origin
                and other._is_usable()
                and other.company_id == mandate.company_id
                and other.type != "oneoff"
            ]
            newest = max(rivals, key=lambda other: other._rank(), default=None)
            mandate.is_default = newest is not None and newest == mandate._origin

    @api.depends(
        "unique_mandate_reference",
        "partner_bank_id.acc_number",
        "partner_bank_id.active",
        "partner_bank_id.partner_id",
        "partner_bank_id.bank_id.bic",
        "partner_id.street",
        "partner_id.city",
        "partner_id.country_id",
    )
    def _compute_account_problem(self) -> None:
        for mandate in self:
            account = mandate.partner_bank_id
            if account and not (account.active and account.partner_id == mandate.partner_id):
                mandate.account_problem = "gone"
            elif not text.is_reference(mandate.unique_mandate_reference or "-"):
                mandate.account_problem = "reference"
            else:
                mandate.account_problem = account._sepa_problem() if account else "iban"

    @api.onchange("unique_mandate_reference")
    def _onchange_unique_mandate_reference(self) -> dict[str, Any] | None:
        if text.is_reference(" ".join((self.unique_mandate_reference or "-").split())):
            return None
        message = self.env._(
            "A reference may hold the letters A to Z, digits, spaces and / - ? : ( ) . , ' +. "
            "It may not start or end with a slash, or hold two in a row. "
            "The debits of this mandate will be held."
        )
        return {"warning": {"title": self.env._("Mandate reference"), "message": message}}

    @api.constrains("former_creditor_identifier")
    def _check_former_creditor_identifier(self) -> None:
        for identifier in filter(None, self.mapped("former_creditor_identifier")):
            if not at_02.is_valid(identifier):
                raise ValidationError(self.env._("“%s” is not a creditor identifier.", identifier))

    def _check_typed_last_debit(self) -> None:
        """A batch may give a date that is still to come; a person may not."""
        for mandate in self.filtered("last_debit_date") if not self.env.su else ():
            if mandate.last_debit_date - DAY > mandate.company_id._billing_today():  # in any zone
                raise ValidationError(
                    self.env._(
                        "The last debit of mandate %(mandate)s is in the future.",
                        mandate=mandate.unique_mandate_reference,
                    )
                )

    def _former_data(self) -> pain008.MandateData:
        reference, name = self.former_reference, self.former_creditor_name
        return pain008.MandateData(
            text.to_sepa(reference) if reference else "",
            self.former_iban or "",
            self.former_creditor_identifier or "",
            text.to_sepa(name)[: text.NAME_LENGTH] if name else "",
        )

    def _remember_former_use(self) -> None:
        """A date of last use that no batch gave means that the bank knows the data as they are."""
        # sudo: whoever may enter the date need not be able to read batches or journals.
        for mandate in self.sudo().filtered("last_debit_date"):
            if mandate.direct_debit_collection_ids:
                continue
            now = {
                "former_reference": mandate.unique_mandate_reference,
                "former_iban": mandate.partner_bank_id.sanitized_acc_number,
                "former_creditor_identifier": mandate.company_id._sepa_creditor(),
                "former_creditor_name": mandate.company_id._sepa_creditor_name(),
            }
            mandate.write({name: value for name, value in now.items() if not mandate[name]})

    def _scheme(self) -> str | None:
        return SCHEMES.get(self.format)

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

    def _check_account(self) -> None:
        for mandate in self.filtered("account_problem"):
            causes = dict(self._fields["account_problem"]._description_selection(self.env))
            raise UserError(
                self.env._(
                    "The mandate of %(customer)s could not be used: %(cause)s.",
                    customer=mandate.partner_id.display_name,
                    cause=causes[mandate.account_problem],
                )
            )

    def _rank(self) -> tuple[date, int]:
        """Of a customer's mandates, the highest is the default."""
        return self.ranks_as_of or self.signature_date or date.min, self.id

    def _latest(self) -> Self:
        """Each of these or, if it was replaced, the one that stands in its place now."""
        replaced = self.filtered(lambda one: one.successor_id and not one._is_usable())
        return (self - replaced) | replaced.successor_id._latest() if replaced else self

    def action_release(self) -> None:
        require_group(self.env, ADMINISTRATOR)
        self.check_access("read")  # OCA's company rule covers reading, and not writing
        self.sudo()._release()  # sudo: the hold is closed to writing

    def action_restore(self) -> None:
        """For a mandate that expired because its last use was not known."""
        require_group(self.env, ADMINISTRATOR)
        self.check_access("read")  # see action_release
        expired = self.filtered(lambda mandate: mandate.state == "expired")
        for mandate in expired.sudo():  # see action_release
            name, sent = (
                mandate.unique_mandate_reference,
                mandate.direct_debit_collection_ids.filtered("sent_on"),
            )
            is_spent = mandate.type == "oneoff" and mandate.last_debit_date
            if is_spent or any(
                one.state == "collected" and one.sequence_type == "FNAL" for one in sent
            ):
                raise UserError(
                    self.env._("Mandate %(mandate)s has had its final debit.", mandate=name)
                )
            if (
                not mandate.signature_date
                or mandate._lapses_on() <= mandate.company_id._billing_today()
            ):
                raise UserError(
                    self.env._(
                        "Mandate %(mandate)s has not been used for 36 months. If it has been, "
                        "enter the date of its last debit first. Otherwise have a new one signed.",
                        mandate=name,
                    )
                )
        expired.sudo().state = "valid"  # see action_release

    @contextmanager
    def _releasing_on_new_account(self) -> Iterator[None]:
        held = {m: m.partner_bank_id.sanitized_acc_number for m in self if m.hold_reason}
        yield
        for mandate, number in held.items():
            if mandate.partner_bank_id.sanitized_acc_number != number:
                mandate._release()

    @api.model
    def _tidy(self, vals: dict[str, Any]) -> dict[str, Any]:
        vals = text.compacted(vals, "former_iban", "former_creditor_identifier")
        names = ("unique_mandate_reference", "former_reference")
        return vals | {name: " ".join(vals[name].split()) for name in names if vals.get(name)}

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        vals_list = [self._tidy(vals) for vals in vals_list]
        for vals in vals_list:  # an empty cell gets the next number, as an empty form does
            if not vals.get("unique_mandate_reference"):
                vals.pop("unique_mandate_reference", None)
        mandates = super().create(vals_list)
        mandates._check_typed_last_debit()
        mandates._remember_former_use()
        return mandates

    def write(self, vals: dict[str, Any]) -> bool:
        if importing(self.env):  # an empty cell must not make a mandate lapse, or nameless
            kept = ("last_debit_date", "unique_mandate_reference")
            vals = {name: value for name, value in vals.items() if value or name not in kept}
        moving = self.sudo() if "partner_bank_id" in vals else self.browse()
        with moving._releasing_on_new_account():  # sudo: the hold is closed to writing
            result = super().write(self._tidy(vals))
        if "last_debit_date" in vals:
            self._check_typed_last_debit()
            self._remember_former_use()
        return result

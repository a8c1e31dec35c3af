from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError
from odoo.tools import email_normalize

from odoo.addons.invoice_run.remedies import with_remedy

from ..models.res_company import SEPA_METHOD
from ..rules import pain008

# The dialog's fields that are the company's.
COMPANYS = (
    "sepa_creditor_identifier",
    "sepa_notice_days",
    "sepa_lead_days",
    "sepa_cutoff_hour",
    "email",
    "initiating_party_identifier",
    *("street", "zip", "city", "country_id"),
)


class DirectDebitSetup(models.TransientModel):
    """Makes what is missing for a first bank file, and leaves the rest as it is."""

    _name = "direct.debit.setup"
    _description = "Set-up of Direct Debits"

    company_id = fields.Many2one(
        "res.company", required=True, default=lambda self: self.env.company
    )
    journal_id = fields.Many2one("account.journal", help="The one to complete, if it is known.")
    iban = fields.Char("Your IBAN", required=True)
    sepa_creditor_identifier = fields.Char("Creditor Identifier", required=True)
    initiating_party_identifier = fields.Char()
    email = fields.Char("Your Email Address", help="Invoices and notices are mailed from it.")
    street = fields.Char(help="Mandates that are signed online show your address.")
    zip = fields.Char("Postcode")
    city = fields.Char()
    country_id = fields.Many2one("res.country")
    sepa_notice_days = fields.Integer("Notice Period")
    sepa_lead_days = fields.Integer("Bank's Lead Time")
    sepa_cutoff_hour = fields.Float("Bank's Cut-off Hour")
    books = fields.Selection(
        [
            ("euro", "In euros"),
            ("empty", "Empty, in another currency"),
            ("other", "In another currency"),
        ],
        compute="_compute_books",
    )
    takes_euro = fields.Boolean("Keep the Books in Euros", default=True)
    is_done = fields.Boolean()

    @api.model
    def default_get(self, fields: list[str]) -> dict[str, Any]:
        values = super().default_get(fields)
        company = self.company_id.browse(values.get("company_id")) or self.env.company
        journal = (
            self.journal_id.browse(values.get("journal_id")) or company.direct_debit_bank_journal_id
        )
        usual = {name: company[name] for name in COMPANYS} | {
            "iban": journal.bank_account_id.acc_number,
            "country_id": company.country_id.id,
        }
        return {name: value for name, value in usual.items() if name in fields} | values

    @api.depends("company_id")
    def _compute_books(self) -> None:
        for dialog in self:
            company = dialog.company_id._origin.sudo()  # whether any branch has entries
            is_fixed = company.parent_id or company._existing_accounting()
            dialog.books = (
                "euro" if company.currency_id.name == "EUR" else "other" if is_fixed else "empty"
            )

    @api.model
    def _dialog(self, **defaults: Any) -> dict[str, Any]:
        action = self.env["ir.actions.actions"]._for_xml_id(
            "monthly_invoice_sepa.direct_debit_setup_action"
        )
        return action | {"context": {f"default_{name}": value for name, value in defaults.items()}}

    @api.model
    def _needed(self, message: str) -> UserError:
        return with_remedy(
            self.env, UserError(message), self.env._("Complete the Set-up"), self._dialog()
        )

    def action_apply(self) -> dict[str, Any]:
        self.ensure_one()
        self.check_access("write")
        self.company_id.check_access("read")
        # sudo: an accounting administrator may lack the right to settings, templates or pricelists.
        dialog = self.with_context({}, lang=self.env.lang).with_company(self.company_id).sudo()
        company = dialog.company_id
        if not company.chart_template:
            message = self.env._(
                "%(company)s needs a chart of accounts first.", company=company.name
            )
            settings = self.env["ir.actions.actions"]._for_xml_id("account.action_account_config")
            raise with_remedy(self.env, UserError(message), self.env._("Choose One"), settings)
        if self.email and not email_normalize(self.email):
            raise UserError(self.env._("“%(text)s” is not an email address.", text=self.email))
        dialog._use_euros()
        company.write({name: self[name] for name in COMPANYS if self[name] != company[name]})
        journal = dialog._journal()
        if not (self.journal_id and company.direct_debit_bank_journal_id):
            company.direct_debit_bank_journal_id = journal
        if (
            "ES" in (journal._bank_country(), company.country_id.code)
            and not company.initiating_party_identifier
        ):
            company.initiating_party_identifier = company.sepa_creditor_identifier
        if problems := dialog._method(journal)._sepa_problems(company):
            raise UserError("\n".join(problems))
        dialog._category_and_template()
        self.is_done = True
        return self._dialog() | {"res_id": self.id}

    def _use_euros(self) -> None:
        company, euro = self.company_id, self.env.ref("base.EUR")
        euro.active = True
        if self.books == "empty" and self.takes_euro:
            unused = company._plain_pricelists().filtered("company_id")
            for name in ("sale.order", "sale.subscription"):
                unused -= self.env[name].search([("pricelist_id", "in", unused.ids)]).pricelist_id
            company.currency_id = unused.currency_id = euro
        company._plain_pricelist(euro)

    def _journal(self) -> models.Model:
        """The IBAN's. Else one that has no account yet, or only a mistyped one, or a new one."""
        company, journals = self.company_id, self.env["account.journal"]
        is_bank = [*journals._check_company_domain(company), ("type", "=", "bank")]
        account = company.partner_id._bank_account(self.iban)
        may_trust = self.env.user.has_group("account.group_validate_bank_account")
        if may_trust and not account.allow_out_payment:
            account.allow_out_payment = True
        banks = journals.search([*is_bank, ("active", "in", [True, False])], order="active desc")
        if own := banks.filtered(lambda journal: journal.bank_account_id == account)[:1]:
            own.action_unarchive()
            return own
        banks = banks.filtered("active").sorted()
        former = (self.journal_id or company.direct_debit_bank_journal_id) & banks
        is_used = self.env["account.move"].search_count([("journal_id", "=", former.id)], limit=1)
        free = banks.filtered(
            lambda one: not one.bank_account_id and one.currency_id.name in (False, "EUR")
        )
        if journal := (former & free) or (not is_used and former) or free[:1]:
            replaced, journal.bank_account_id = journal.bank_account_id, account
            replaced.action_archive()  # or invoices would still print it
            return journal
        if former & self.journal_id:
            raise UserError(
                self.env._(
                    "The journal “%(name)s” has entries for another account.", name=former.name
                )
            )
        return journals.create(
            {
                "name": self.env._("Bank"),
                "type": "bank",
                "company_id": company.id,
                "bank_account_id": account.id,
            }
        )

    def _method(self, journal: models.Model) -> models.Model:
        methods = journal.inbound_payment_method_line_ids
        sepa = self.env.ref("account_payment_sepa_direct_debit.sepa_direct_debit")
        method = methods.filtered(lambda one: one.code == SEPA_METHOD)[:1] or methods.create(
            {
                "payment_method_id": sepa.id,
                "journal_id": journal.id,
                "name": self.env._("SEPA Direct Debit"),
            }
        )
        method.selectable = True
        method._give_outstanding_account()
        if not (sepa.pain_version or "").startswith(pain008.VERSION):
            sepa.pain_version = pain008.VERSION
        return method

    def _category_and_template(self) -> None:
        company = self.company_id
        company.direct_debit_category_id = (
            company.direct_debit_category_id
            or company.direct_debit_category_id.create(
                {
                    "name": self.env._("Direct debits"),
                    "include_small_invoices": True,
                    "include_other_subscriptions": True,
                }
            )
        )
        company.direct_debit_template_id = (
            company.direct_debit_template_id
            or company.direct_debit_template_id.create(
                {
                    "name": self.env._("Monthly, by direct debit"),
                    "category_id": company.direct_debit_category_id.id,
                    "payment_term_id": self.env.ref("monthly_invoice.payment_term_03").id,
                    "recurring_rule_type": "months",
                    "proration": "day",
                    "invoicing_mode": "invoice_send",
                }
            )
        )

        template = company.direct_debit_template_id
        template.category_id = template.category_id or company.direct_debit_category_id
        company.direct_debit_category_id.action_unarchive()

    def action_first_customer(self) -> dict[str, Any]:
        self.check_access("read")
        return self.env["billing.overview"]._form(
            "sale.subscription", template_id=self.company_id.direct_debit_template_id.id
        )

    def action_import_contracts(self) -> dict[str, Any]:
        self.check_access("read")
        return self.env["billing.overview"]._form("contract.import")

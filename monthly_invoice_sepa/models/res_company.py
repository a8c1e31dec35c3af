from datetime import date, timezone
from typing import Any
from zoneinfo import ZoneInfo

from odoo import api, fields, models
from odoo.api import Self

from ..rules import target, text

SEPA_METHOD = "sepa_direct_debit"


class ResCompany(models.Model):
    _inherit = "res.company"

    sepa_notice_days = fields.Integer(
        "Notice Period",
        default=14,
        help="Calendar days between telling a customer and debiting them. "
        "It is 14 unless your terms agree on fewer.",
    )
    sepa_lead_days = fields.Integer(
        "Bank's Lead Time",
        default=1,
        help="Banking days that your bank needs between getting the file and collecting.",
    )
    sepa_cutoff_hour = fields.Float(
        "Bank's Cut-off Hour",
        default=12,
        help="In the billing time zone. A later file counts as sent on the next banking day.",
    )
    sepa_days_ahead = fields.Integer(
        "Days Ahead at Most",
        help="How many calendar days before its date your bank accepts a debit. 0 for no limit.",
    )
    direct_debit_template_id = fields.Many2one(
        "sale.subscription.template",
        "Template for Direct Debits",
        help="The one that the set-up made.",
    )

    _sepa_days_ahead_in_range = models.Constraint(
        "CHECK (sepa_days_ahead BETWEEN 0 AND 999)", "The days ahead are from 0 to 999."
    )
    _sepa_notice_days_in_range = models.Constraint(
        "CHECK (sepa_notice_days BETWEEN 0 AND 90)", "The notice period is from 0 to 90 days."
    )
    _sepa_lead_days_in_range = models.Constraint(
        "CHECK (sepa_lead_days BETWEEN 0 AND 30)", "The bank's lead time is from 0 to 30 days."
    )
    _sepa_cutoff_hour_in_range = models.Constraint(
        "CHECK (sepa_cutoff_hour BETWEEN 0 AND 24)", "The cut-off hour is from 00:00 to 24:00."
    )

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        return super().create([text.tidy_identifiers(vals) for vals in vals_list])

    def write(self, vals: dict[str, Any]) -> bool:
        return super().write(text.tidy_identifiers(vals))

    def _sepa_creditor_name(self, journal: models.Model | None = None) -> str:
        """As it stands in the bank files of this journal, or else of the default one."""
        account = (journal or self.direct_debit_bank_journal_id).bank_account_id
        name = account.acc_holder_name or account.partner_id.name or self.name
        return text.to_sepa(name)[: text.NAME_LENGTH]

    def _sepa_earliest_collection(self) -> date:
        now = fields.Datetime.now().replace(tzinfo=timezone.utc)
        local = now.astimezone(ZoneInfo(self._billing_timezone()))
        return target.earliest_collection(local, self.sepa_lead_days, self.sepa_cutoff_hour)

    def _sepa_creditor(self, method: models.Model | None = None) -> str:
        """The creditor identifier of a payment method line, else the company's.

        Without a line, that of a batch made with the defaults, which is what invoices announce.
        """
        if not method:
            methods = self.direct_debit_bank_journal_id.inbound_payment_method_line_ids
            method = methods.filtered(lambda method: method.code == SEPA_METHOD)[:1]
        return method.sepa_creditor_identifier or self.sepa_creditor_identifier or ""

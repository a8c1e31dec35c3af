from typing import Any

from odoo import api, fields, models
from odoo.api import Self

from odoo.addons.invoice_run.models.guarded_fields_mixin import ADMINISTRATOR, require_group

POLICY_FIELDS = {"policy", "retry_days", "max_retries", "mail_customer"}


class PaymentReturnReason(models.Model):
    _inherit = "payment.return.reason"
    _order = "code, id"

    policy = fields.Selection(
        [
            ("retry", "Retry in a later batch"),
            ("hold", "Hold the mandate's debits"),
            ("activity", "Ask a person"),
        ],
        required=True,
        default="activity",
    )
    retry_days = fields.Integer("Days Before a Retry", default=7)
    max_retries = fields.Integer("Retries at Most", default=2)
    mail_customer = fields.Boolean("Mail the Customer")

    _retries_in_range = models.Constraint(
        "CHECK (retry_days BETWEEN 0 AND 365 AND max_retries >= 0)",
        "A retry comes after 0 to 365 days, and the number of retries cannot be negative.",
    )

    @api.model
    def _by_code(self) -> dict[str, int]:
        """Where another addon has brought the same code, the reason with a policy counts."""
        reasons = self.search([("code", "!=", False)]).sorted(lambda r: r.policy != "activity")
        return {reason.code.strip().upper(): reason.id for reason in reasons}

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        reasons = super().create(vals_list)
        reasons._check_may_change()
        return reasons

    def write(self, vals: dict[str, Any]) -> bool:
        if POLICY_FIELDS.intersection(vals):
            require_group(self.env, ADMINISTRATOR)
        self._check_may_change()
        return super().write(vals)

    @api.ondelete(at_uninstall=False)
    def _check_may_change(self) -> None:
        if any(reason.policy != "activity" or reason.mail_customer for reason in self):
            require_group(self.env, ADMINISTRATOR)

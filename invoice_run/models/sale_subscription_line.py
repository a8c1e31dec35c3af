from typing import Any

from odoo import models


class SaleSubscriptionLine(models.Model):
    _inherit = "sale.subscription.line"

    def _compute_tax_ids(self) -> None:
        # Upstream takes the taxes of the user's company.
        for company, lines in self.grouped(
            lambda line: line.sale_subscription_id.company_id
        ).items():
            super(SaleSubscriptionLine, lines.with_company(company))._compute_tax_ids()

    def _prepare_account_move_line(self) -> dict[str, Any]:
        """Upstream knows neither the company's income account nor the fiscal position's."""
        values = super()._prepare_account_move_line()
        account = self.env["account.account"].browse(values.pop("account_id", False))
        if not account and self.product_id:
            account = self.product_id.product_tmpl_id._get_product_accounts()["income"]
        if account:
            position = self.sale_subscription_id._fiscal_position()
            values["account_id"] = position.map_account(account).id
        return values

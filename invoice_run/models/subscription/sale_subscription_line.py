from typing import Any

from odoo import models


class SaleSubscriptionLine(models.Model):
    _inherit = "sale.subscription.line"

    def _compute_tax_ids(self) -> None:
        # Upstream takes the taxes of the user's company, and so none at all in a branch.
        for subscription, lines in self.grouped("sale_subscription_id").items():
            company = subscription.company_id or self.env.company
            position = (
                subscription._fiscal_position() if subscription else subscription.fiscal_position_id
            )
            for line in lines:
                taxes = line.product_id.taxes_id._filter_taxes_by_company(company)
                line.tax_ids = position.map_tax(taxes)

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

from typing import Any

from odoo import Command, api, models
from odoo.api import Self


class AccountTax(models.Model):
    _inherit = "account.tax"

    @api.model
    def _profile_candidates(self, company: models.Model) -> Self:
        """The sales taxes that add a plain percentage, the likeliest first."""
        taxes = self.search(
            [
                *self._check_company_domain(company),
                ("active", "=", True),
                ("type_tax_use", "=", "sale"),
                ("amount_type", "=", "percent"),
                ("country_id", "=", company.account_fiscal_country_id.id),
            ]
        )
        return taxes.filtered(lambda tax: not tax.price_include and tax._is_charged()).sorted(
            lambda tax: (
                tax != company.account_sale_tax_id,
                tax.include_base_amount,
                not tax.is_domestic,
            )
        )

    def _is_charged(self) -> bool:
        """A reverse charge, for one, has a rate and adds nothing to the total."""
        shares = self.invoice_repartition_line_ids.filtered(lambda s: s.repartition_type == "tax")
        return round(sum(shares.mapped("factor")), 6) == 1

    def _with_rate(self, rate: float) -> Self:
        return self.filtered(lambda tax: round(tax.amount - rate, 4) == 0)

    def _raises_base_of(self, other: Self) -> bool:
        comes_first = (self.sequence, self.id) < (other.sequence, other.id)
        return comes_first and self.include_base_amount and other.is_base_affected

    def _pairs_with(self, second: Self, tax_on_tax: bool) -> bool:
        return (
            self != second
            and self._raises_base_of(second) == tax_on_tax
            and not second._raises_base_of(self)
        )

    @api.model
    def _create_for_profile(self, company: models.Model, rate: float, **values: Any) -> Self:
        """A sales tax booked like the company's tax of that rate, else like its default one."""
        twin = self._profile_candidates(company)._with_rate(rate)[:1]
        like = twin or company.account_sale_tax_id
        label = f"{rate:g}%"
        group = twin.tax_group_id or self.env["account.tax.group"].create(
            {
                "name": label,
                "company_id": company.id,
                "tax_payable_account_id": like.tax_group_id.tax_payable_account_id.id,
                "tax_receivable_account_id": like.tax_group_id.tax_receivable_account_id.id,
            }
        )
        name = label
        if values.get("include_base_amount"):
            name = self.env._("%(rate)s before a second tax", rate=label)
        if twin or (like.amount_type == "percent" and like._is_charged()):
            values["repartition_line_ids"] = [
                Command.create(
                    {
                        "document_type": share.document_type,
                        "repartition_type": share.repartition_type,
                        "factor_percent": share.factor_percent,
                        "account_id": share.account_id.id,
                        # The boxes of a tax return belong to one rate.
                        "tag_ids": [Command.set(share.tag_ids.ids if twin else [])],
                    }
                )
                for share in like.repartition_line_ids
            ]
        return self.with_company(company).create(
            {
                "name": self._free_name(company, name),
                "invoice_label": twin.tax_label or label,
                "company_id": company.id,
                "type_tax_use": "sale",
                "amount_type": "percent",
                "amount": rate,
                "price_include_override": "tax_excluded",
                "tax_group_id": group.id,
                "tax_exigibility": like.tax_exigibility or "on_invoice",
                "cash_basis_transition_account_id": like.cash_basis_transition_account_id.id,
                **values,
            }
        )

    @api.model
    def _free_name(self, company: models.Model, name: str) -> str:
        # sudo: a name must be unique among branches that the user may not see.
        taxes = self.sudo().with_context(active_test=False)
        domain = [("company_id", "child_of", company.root_id.id), ("type_tax_use", "=", "sale")]
        taken = set(taxes.search(domain).mapped("name"))
        names = [name, *(f"{name} ({number})" for number in range(2, len(taken) + 2))]
        return next(candidate for candidate in names if candidate not in taken)

    @api.model
    def _untaxed_and_by_tax(
        self, base_lines: list[dict[str, Any]]
    ) -> tuple[float, dict[Any, dict[str, Any]]]:
        """From the tax engine's rounded lines: the untaxed amount, and each tax's figures."""
        untaxed = sum(
            line["tax_details"]["total_excluded_currency"]
            + line["tax_details"]["delta_total_excluded_currency"]
            for line in base_lines
        )
        by_line = self._aggregate_base_lines_tax_details(
            base_lines, lambda _line, tax_data: tax_data["tax"] if tax_data else None
        )
        by_tax = self._aggregate_base_lines_aggregated_values(by_line)
        return untaxed, {tax: figures for tax, figures in by_tax.items() if tax}

    @api.model
    def _add_up(
        self, base_lines: list[dict[str, Any]], company: models.Model, **changes: Any
    ) -> tuple[float, dict[Any, dict[str, Any]]]:
        """Run the tax engine on copies of the lines, with `changes` made to each."""
        base_lines = [line | changes for line in base_lines]
        self._add_tax_details_in_base_lines(base_lines, company)
        self._round_base_lines_tax_details(base_lines, company)
        return self._untaxed_and_by_tax(base_lines)

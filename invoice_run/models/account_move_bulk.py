"""Less repeated work when a job makes many entries at once. The entries are the same.

Nothing here decides an amount or a number: Odoo still computes and checks each. The system
parameter `invoice_run.plain_path` turns all of it off.
"""

from typing import Any

from odoo import Command, api, models
from odoo.api import Self
from odoo.tools import SQL

from .chunked_job import in_bulk

# Journal items do not depend on these.
BYSTANDERS = {"state", "posted_before", "is_manually_modified", "sending_data", "made_sequence_gap"}
PRICING = ("price_unit", "quantity", "tax_ids")


class AccountMove(models.Model):
    _inherit = "account.move"

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        if in_bulk(self.env):
            # Odoo would load each partner's company settings with a query of its own.
            partner_ids = {vals.get("partner_id") for vals in vals_list} - {None, False}
            self.env["res.partner"].browse(partner_ids).mapped("property_account_position_id")
            known: dict[Any, Any] = {}
            vals_list = [self._with_expected_amounts(vals, known) for vals in vals_list]
        return super().create(vals_list)

    @api.model
    def _with_expected_amounts(self, vals: dict[str, Any], known: dict[Any, Any]) -> dict[str, Any]:
        """Odoo creates invoice lines at zero and then corrects them, one slow write each.

        Created with what the tax engine is going to say, they need no correction; should they
        differ after all, Odoo corrects them as usual.
        """
        company, commands = self.env.company, vals.get("invoice_line_ids") or []
        lines = [command[2] for command in commands if command[0] == Command.CREATE]
        priced = [line for line in lines if line.get("display_type", "product") == "product"]
        if not (
            vals.get("move_type") == "out_invoice"
            and vals.get("company_id", company.id) == company.id
            and vals.get("currency_id") == company.currency_id.id
            and len(lines) == len(commands)
            and all(name in line for line in priced for name in PRICING)
            and not any("balance" in line or "amount_currency" in line for line in priced)
        ):
            return vals
        key = repr([[line.get(n) for n in (*PRICING, "discount", "product_id")] for line in priced])
        if key not in known:
            known[key] = self._expected_amounts(priced)
        amounts = dict(zip(map(id, priced), known[key], strict=True))
        completed = [Command.create(line | amounts.get(id(line), {})) for line in lines]
        return vals | {"invoice_line_ids": completed}

    @api.model
    def _expected_amounts(self, lines: list[dict[str, Any]]) -> list[dict[str, Any]]:
        company, taxes = self.env.company, self.env["account.tax"]
        items = self.env["account.move.line"]
        base_lines = [
            taxes._prepare_base_line_for_taxes_computation(
                None,
                tax_ids=taxes.browse(
                    items._fields["tax_ids"].convert_to_cache(line["tax_ids"], items)
                ),
                product_id=self.env["product.product"].browse(line.get("product_id")),
                currency_id=company.currency_id,
                price_unit=line["price_unit"] or 0,
                quantity=line["quantity"] or 0,
                discount=line.get("discount") or 0,
                rate=1,
                sign=-1,
            )
            for line in lines
        ]
        taxes._add_tax_details_in_base_lines(base_lines, company)
        taxes._round_base_lines_tax_details(base_lines, company)
        taxes._add_accounting_data_in_base_lines_tax_details(base_lines, company)
        results = taxes._prepare_tax_lines(base_lines, company)
        return [amounts for _line, amounts in results["base_lines_to_update"]]

    def write(self, vals: dict[str, Any]) -> bool:
        if in_bulk(self.env) and BYSTANDERS.issuperset(vals):
            with self._disable_recursion({}, "skip_invoice_sync"):
                return super().write(vals)
        return super().write(vals)

    def _search_default_journal(self) -> models.Model:
        if not in_bulk(self.env) or self.move_type != "out_invoice":
            return super()._search_default_journal()
        found = self.env.cr.precommit.data.setdefault("invoice_run.journals", {})
        # The currency of an invoice that was given none depends on the journal.
        currency = self.env.cache.contains(self, self._fields["currency_id"]) and self.currency_id
        key = self.company_id.id, currency and currency.id
        if key not in found:
            found[key] = super()._search_default_journal()
        return found[key]

    def _get_next_sequence_format(self) -> tuple[str, dict[str, Any]]:
        """Odoo counts on from its own cache, yet looks the format up again for every entry."""
        if not (in_bulk(self.env) and self._numbers_depend_on_journal_alone()):
            return super()._get_next_sequence_format()
        cache = self._get_sequence_cache()
        key = ("format", self.journal_id, self.date, self.move_type, bool(self.origin_payment_id))
        if key not in cache:
            cache[key] = super()._get_next_sequence_format()
        text, values = cache[key]
        return text, dict(values)

    def _numbers_depend_on_journal_alone(self) -> bool:
        """Some localisations number by more, such as the type of document."""
        return not self.journal_id.is_self_billing and all(
            "_get_last_sequence_domain" not in vars(kind) or ".addons.account." in kind.__module__
            for kind in type(self).__mro__
        )

    def _post(self, soft: bool = True) -> Self:
        """Several workers may post in one journal, and none sees the others' latest entries."""
        if not self.env.context.get("chunked_job"):
            return super()._post(soft)
        if hashed := self.journal_id.filtered("restrict_mode_hash_table"):
            # A hash needs the entry before it. This changes nothing, but of two transactions
            # that do it, the second has to start again, and then sees the first.
            self.env.cr.execute(
                SQL("UPDATE account_journal SET id = id WHERE id = ANY(%s)", hashed.ids)
            )
        unnumbered = self.filtered(lambda move: not move.posted_before and not move.name)
        posted = super()._post(soft)
        # Each took the first free number, whether or not its predecessor can be seen yet.
        (posted & unnumbered).filtered("made_sequence_gap").made_sequence_gap = False
        return posted

from typing import Any

from odoo import fields, models

from odoo.addons.invoice_run.models.files.contract_import_item import Made


class ContractImportItem(models.Model):
    _inherit = "contract.import.item"

    kind = fields.Selection(selection_add=[("mandate", "Mandate")], ondelete={"mandate": "cascade"})
    mandate_item_id = fields.Many2one("contract.import.item", "Mandate", index="btree_not_null")
    new_account_id = fields.Many2one(
        "res.partner.bank", index="btree_not_null", help="If the import made it."
    )

    def _make_mandates(self, made: Made) -> models.Model:
        mandates = self._records("mandate")
        holders = {item: made[item.customer_item_id].commercial_partner_id for item in self}
        accounts = self.with_env(mandates.env)._accounts(holders)
        vals_list = []
        for item in self:
            values, holder = dict(item.values), holders[item]
            values.pop("bic", None)
            values["partner_bank_id"] = accounts[holder, values["partner_bank_id"]].id
            vals_list.append(values | {"partner_id": holder.id, "company_id": self.env.company.id})
        mandates = mandates.create(vals_list)
        mandates._check_account()
        return mandates

    def _accounts(self, holders: Made) -> dict[Any, models.Model]:
        """Each item's account, by holder and IBAN. Those that are missing are created."""
        accounts = self.env["res.partner.bank"].with_context(active_test=False)
        there = accounts.search([("partner_id", "in", [holder.id for holder in holders.values()])])
        found = {(one.partner_id, one.sanitized_acc_number): one for one in there}
        new = {
            key: item
            for item in self
            if (key := (holders[item], item.values["partner_bank_id"])) not in found
        }
        banks = {
            bic: self.env["res.bank"]._with_bic(bic)
            for bic in {item.values.get("bic") for item in new.values()}
        }
        created = accounts.create(
            [
                {
                    "partner_id": holder.id,
                    "acc_number": iban,
                    "bank_id": banks[item.values.get("bic")].id,
                }
                for (holder, iban), item in new.items()
            ]
        )
        for item, account in zip(new.values(), created, strict=True):
            item.new_account_id = account
        return found | dict(zip(new, created, strict=True))

    def _task_start(self) -> None:
        self._records("mandate").exists().filtered(
            lambda mandate: mandate.state == "draft"
        ).validate()
        # A subscription that names no mandate follows its customer to a newer one.
        for item in self.filtered("mandate_item_id"):
            mandate = item.mandate_item_id._records("mandate").with_prefetch(
                self.mandate_item_id.mapped("res_id")
            )
            if mandate._is_usable() and not mandate.is_default:
                item._records("contract").mandate_id = mandate
        super()._task_start()

    def _task_undo(self) -> None:
        super()._task_undo()
        unused = self.import_id._items(("new_account_id", "any", [("mandate_ids", "=", False)]))
        # Odoo only archives a bank account, and an archived one would keep its IBAN from being
        # used.
        models.Model.unlink(unused.new_account_id)

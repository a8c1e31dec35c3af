from odoo import models


class DirectDebitNotice(models.Model):
    _inherit = "direct.debit.notice"

    def _details(self) -> list[str]:
        details = super()._details()
        by_mandate = self.collection_ids.filtered("mandate_id").grouped("mandate_id")
        for mandate, collections in by_mandate.items():
            if len(by_mandate) > 1:
                invoices = collections.move_id.mapped("name")
                details.append(self.env._("For %(invoices)s:", invoices=invoices))
            details += mandate._describe(
                mandate.unique_mandate_reference, self.batch_id._creditor(), collections[0].iban
            )
        return details

from odoo import api, fields, models


class ContractImport(models.Model):
    _inherit = "contract.import"

    mandate_item_ids = fields.One2many(
        "contract.import.item",
        "import_id",
        "Mandates",
        domain=[("kind", "=", "mandate")],
        readonly=True,
    )

    @api.model
    def _kinds(self) -> list[str]:
        customer, *others = super()._kinds()
        return [customer, "mandate", *others]

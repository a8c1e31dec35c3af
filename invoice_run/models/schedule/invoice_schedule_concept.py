from odoo import api, fields, models


class InvoiceScheduleConcept(models.Model):
    _name = "invoice.schedule.concept"
    _inherit = ["chosen.fields.mixin"]
    _description = "Fixed Concept"
    _order = "sequence, id"
    _check_company_auto = True
    _skipped_if_unchanged = ("product_id",)
    _skipped_if_empty = ("name", "quantity", "price_unit")

    schedule_id = fields.Many2one("invoice.schedule", required=True, index=True, ondelete="cascade")
    company_id = fields.Many2one(related="schedule_id.company_id")
    sequence = fields.Integer(default=10)
    product_id = fields.Many2one("product.product", check_company=True, ondelete="restrict")
    name = fields.Char(
        "Description",
        compute="_compute_name",
        store=True,
        readonly=False,
        precompute=True,
        required=True,
    )
    quantity = fields.Float(digits="Product Unit", required=True, default=1)
    price_unit = fields.Float(
        "Unit Price",
        min_display_digits="Product Price",
        compute="_compute_price_unit",
        store=True,
        readonly=False,
        precompute=True,
    )
    fiscal_position_id = fields.Many2one(
        "account.fiscal.position",
        compute="_compute_fiscal_position_id",
        store=True,
        help="The customer's when the price was set, which decides the tax that it may include.",
    )

    @api.depends("price_unit")
    def _compute_fiscal_position_id(self) -> None:
        positions = self.env["account.fiscal.position"]
        for concept in self:
            customer = concept.schedule_id.partner_id
            concept.fiscal_position_id = positions._of_invoice(
                concept.company_id or self.env.company, customer
            )

    def _price_under(self, position: models.Model) -> float:
        """The untaxed amount stays when the customer's fiscal position changes."""
        if position == self.fiscal_position_id:
            return self.price_unit
        chosen, product = self.schedule_id.tax_ids or None, self.product_id
        taxes = self.env["account.tax"]._in_force(product, self.env.company, position, chosen)
        agreed = self.fiscal_position_id.map_tax(taxes)
        return agreed._price_under(taxes._mapped_by(position), self.price_unit, product)

    @api.depends("product_id")
    def _compute_name(self) -> None:
        for concept in self.filtered("product_id"):
            concept.name = concept.product_id.display_name

    @api.depends("product_id")
    def _compute_price_unit(self) -> None:
        for concept in self.filtered("product_id"):
            schedule = concept.schedule_id.with_company(concept.company_id)
            company, customer = schedule.env.company, schedule.partner_id
            price = customer.property_product_pricelist._get_product_price(
                concept.product_id, concept.quantity, currency=schedule.currency_id
            )
            position = self.env["account.fiscal.position"]._of_invoice(company, customer)
            source = self.env["invoice.source"].with_company(company)
            concept.price_unit = source._list_price_under(position, concept.product_id, price)

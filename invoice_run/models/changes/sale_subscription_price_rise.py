from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError, ValidationError
from odoo.tools import date_utils, split_every

from ..subscription.sale_subscription_template import PRORATIONS

TERMS = {
    "subscription_ids",
    "company_id",
    "date",
    "mode",
    "percent",
    "price",
    "product_ids",
    "proration",
}
PREVIEW_SLICE = 1000


class SaleSubscriptionPriceRise(models.Model):
    """A Change for each of many subscriptions."""

    _name = "sale.subscription.price.rise"
    _inherit = ["chunked.job"]
    _description = "Price Rise"
    _order = "id desc"
    _items_field = "item_ids"

    name = fields.Char(required=True, default=lambda self: self.env._("Price rise"))
    state = fields.Selection(
        [("draft", "Draft"), ("previewed", "Previewed"), ("applied", "Applied")],
        "Status",
        required=True,
        readonly=True,
        copy=False,
        default="draft",
    )
    subscription_ids = fields.Many2many("sale.subscription", string="Subscriptions")
    date = fields.Date(
        "From",
        required=True,
        default=lambda self: date_utils.add(self.env.company._billing_today(), months=1, day=1),
    )
    mode = fields.Selection(
        [("percent", "By a percentage"), ("price", "To a new price")],
        required=True,
        default="percent",
    )
    percent = fields.Float("Percentage")
    price = fields.Float("New Price", min_display_digits="Product Price")
    product_ids = fields.Many2many(
        "product.product", string="Products", help="When empty: every line."
    )
    proration = fields.Selection(PRORATIONS, "Part Period", help="When empty: as in each template.")
    mail_template_id = fields.Many2one(
        "mail.template",
        "Mail to Customers",
        domain=[("model", "=", "sale.subscription.price.rise.item")],
        help="When empty: no mail.",
    )
    item_ids = fields.One2many("sale.subscription.price.rise.item", "rise_id", readonly=True)
    failed_count = fields.Integer("Failed", compute="_compute_failed_count")

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"state", "item_ids"}

    @api.depends("item_ids.state")
    def _compute_failed_count(self) -> None:
        failed = [("rise_id", "in", self.ids), ("state", "=", "failed")]
        counts = dict(self.item_ids.browse()._read_group(failed, ["rise_id"], ["__count"]))
        for rise in self:
            rise.failed_count = counts.get(rise._origin, 0)

    @api.constrains("mode", "percent", "price", "product_ids")
    def _check_terms(self) -> None:
        for rise in self:
            if rise.mode == "price" and (rise.price < 0 or not rise.product_ids):
                raise ValidationError(
                    self.env._("A new price needs its products, and is not negative.")
                )
            if rise.mode == "percent" and rise.percent < -100:
                raise ValidationError(self.env._("A price cannot drop by more than 100%."))

    def write(self, vals: dict[str, Any]) -> bool:
        """What is applied is what was previewed."""
        if TERMS.isdisjoint(vals):
            return super().write(vals)
        self._check_not_applied()
        result = super().write(vals)
        self.sudo().item_ids.unlink()  # the items are closed to writing
        self.sudo().state = "draft"
        return result

    @api.ondelete(at_uninstall=False)
    def _check_not_applied(self) -> None:
        if any(rise.state == "applied" for rise in self):
            raise UserError(
                self.env._(
                    "This price rise has been applied. Withdraw its changes on the subscriptions."
                )
            )

    def _new_prices(self, subscription: models.Model) -> dict[Any, float]:
        """For its lines in force on that day or later, where the price differs."""
        prices = {}
        for line in subscription.sale_subscription_line_ids:
            has_ended = line.date_end and line.date_end < max(
                self.date, line.date_start or self.date
            )
            if (
                line.display_type
                or has_ended
                or (self.product_ids and line.product_id not in self.product_ids)
            ):
                continue
            price = (
                self.price
                if self.mode == "price"
                else line._rounded_price(line.price_unit * (1 + self.percent / 100))
            )
            if price != line.price_unit:
                prices[line] = price
        return prices

    def action_preview(self) -> None:
        self.ensure_one()
        self.check_access("write")
        self._check_not_applied()
        rise = self.sudo()  # the items are closed to writing
        rise.item_ids.unlink()
        for some in split_every(
            PREVIEW_SLICE, self.subscription_ids.ids, self.subscription_ids.browse
        ):
            some.check_access("write")
            rise.item_ids.create([rise.item_ids._prepare(rise, one) for one in some.sudo()])
            self.env.invalidate_all()
        rise.state = "previewed"

    def action_apply(self) -> None:
        """A second click finds it applied, and does nothing."""
        self.check_access("write")
        rises = self.filtered(lambda rise: rise.state != "applied")
        for rise in rises.filtered(lambda rise: rise.state == "draft"):
            rise.action_preview()
        rises.sudo().state = "applied"  # see action_preview
        rises._queue("pending")

    def action_retry_failed(self) -> None:
        self.check_access("write")
        self._queue("failed")

    def _queue(self, state: str) -> None:
        items = self.item_ids.browse().search([("rise_id", "in", self.ids), ("state", "=", state)])
        items.subscription_id.check_access("write")
        items.sudo().write({"task": "change", "state": "pending", "reason": False})  # as above
        self._start()

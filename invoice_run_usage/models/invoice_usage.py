from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError
from odoo.fields import Domain
from odoo.tools import SQL


class InvoiceUsage(models.Model):
    """A table of millions: it has few indexes, and loading and billing work on it in SQL."""

    _name = "invoice.usage"
    _inherit = ["guarded.fields.mixin"]
    _description = "Usage Record"
    _order = "id desc"
    _log_access = False
    _check_company_auto = True
    _rec_names_search = ["reference", "description"]
    _careful_import = True

    company_id = fields.Many2one(
        "res.company", required=True, default=lambda self: self.env.company
    )
    partner_id = fields.Many2one(
        "res.partner", "Customer", required=True, ondelete="restrict", check_company=True
    )
    subscription_id = fields.Many2one(
        "sale.subscription",
        ondelete="restrict",
        check_company=True,
        help="Its pricelist takes the place of the customer's.",
    )
    time = fields.Datetime(required=True, default=fields.Datetime.now)
    product_id = fields.Many2one(
        "product.product", required=True, ondelete="restrict", check_company=True
    )
    quantity = fields.Float(required=True, default=1, min_display_digits=2)
    description = fields.Char()
    has_price = fields.Boolean(
        "Own Price", help="Without one, a tariff or the pricelist gives the price."
    )
    price_unit = fields.Float(
        "Unit Price",
        min_display_digits="Product Price",
        aggregator=None,
        help="In the currency of the customer's pricelist.",
    )
    reference = fields.Char(
        "External Reference", copy=False, help="A reference that is sent again counts once."
    )
    # No foreign key: checking one for each row would double the time that marking them takes.
    move_ref = fields.Integer("Invoice ID", readonly=True, copy=False, aggregator=None)
    upload_ref = fields.Integer("Import ID", readonly=True, copy=False, aggregator=None)
    move_id = fields.Many2one(
        "account.move", "Invoice", compute="_compute_move_id", search="_search_move_id"
    )
    billed_price = fields.Float(
        readonly=True, copy=False, min_display_digits="Product Price", aggregator=None
    )
    is_late = fields.Boolean(
        "Billed Late", readonly=True, copy=False, help="It was billed with a later period."
    )

    _sent_once = models.UniqueIndex(
        "(company_id, reference) WHERE reference IS NOT NULL",
        "A usage record with this external reference exists already.",
    )
    _by_invoice_and_client = models.Index("(move_ref, partner_id)")

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {
            "move_ref",
            "move_id",
            "billed_price",
            "is_late",
            "upload_ref",
        }

    @api.depends("reference", "description", "product_id")
    def _compute_display_name(self) -> None:
        for usage in self:
            usage.display_name = usage.reference or usage.description or usage.product_id.name

    @api.depends("move_ref")
    def _compute_move_id(self) -> None:
        for usage in self:
            usage.move_id = usage.move_ref or False

    def _search_move_id(self, operator: str, value: Any) -> Any:
        if operator == "in":
            return Domain("move_ref", "in", [id_ or False for id_ in value])
        if operator in ("any", "any!"):
            moves = self.env["account.move"]
            ids = moves._search(value) if isinstance(value, Domain) else value
            return Domain("move_ref", "in", list(ids))
        return NotImplemented

    @api.constrains("partner_id", "subscription_id")
    def _check_subscription(self) -> None:
        for usage in self.filtered("subscription_id"):
            subscriber = usage.subscription_id.partner_id.commercial_partner_id
            if subscriber != usage.partner_id.commercial_partner_id:
                raise ValidationError(self.env._("The subscription is another customer's."))

    @api.model
    def _normalized(self, vals: dict[str, Any]) -> dict[str, Any]:
        """A price that is given is the record's own, be it zero."""
        vals = {
            name: value
            for name, value in vals.items()
            if name not in ("move_ref", "upload_ref") or value
        }
        if "price_unit" in vals:
            price = vals["price_unit"]
            vals.setdefault("has_price", price is not None and price is not False)
        if "reference" in vals:
            vals["reference"] = str(vals["reference"] or "").strip() or False
        return vals

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        return super().create([self._normalized(vals) for vals in vals_list])

    def write(self, vals: dict[str, Any]) -> bool:
        self.check_access("write")
        self._refuse_billed()
        return super().write(self._normalized(vals))

    @api.ondelete(at_uninstall=False)
    def _refuse_billed(self) -> None:
        if billed := self.filtered("move_ref")[:1]:
            raise UserError(
                self.env._(
                    "%(usage)s is billed by %(invoice)s. Cancel that invoice to change it.",
                    usage=billed.display_name,
                    invoice=billed.move_id.display_name,
                )
            )

    @api.model
    def add_records(self, records: list[dict[str, Any]]) -> dict[str, int]:
        """Add many records, all or none; return how many were `created` and `repeated`.

        The keys are the fields' names. Customer, subscription and product are ids or references;
        an `identifier`, such as a phone number, can stand for the first two.
        """
        return self.env["invoice.usage.loader"]._load_values(records)

    @api.model
    def _unbilled_domain(self, run: models.Model) -> Domain:
        """What a run is to bill: the usage of its period, and whatever came too late before."""
        domain = Domain([("company_id", "=", run.company_id.id), ("time", "<", run._bounds()[1])])
        # Said in SQL, because the ORM's "is 0 or empty" cannot use the index as well.
        domain &= Domain.custom(
            to_sql=lambda model, alias, query: SQL("%s IS NULL", SQL.identifier(alias, "move_ref"))
        )
        filters = run.filter_ids._of_kind("usage")
        return domain & filters._domain() if filters else domain

import ast
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import AccessError, UserError, ValidationError
from odoo.fields import Domain

NUMBERS = ("integer", "float", "monetary")
# What each mapped path must end in: a model, or one of some field types.
MAPPING = {
    "partner_path": ("res.partner",),
    "date_path": ("date", "datetime"),
    "product_path": ("product.product",),
    "quantity_path": NUMBERS,
    "price_path": NUMBERS,
}


class InvoiceRunFilter(models.Model):
    _name = "invoice.run.filter"
    _description = "Invoice Run Filter"
    _order = "kind, name, id"

    name = fields.Char(required=True)
    kind = fields.Selection(
        [
            ("subscription", "Subscriptions"),
            ("order", "Sale orders"),
            ("generic", "Records of any model"),
        ],
        "Selects",
        required=True,
        default="subscription",
    )
    company_id = fields.Many2one("res.company", help="When empty, every company can use it.")
    generic_model = fields.Selection("_list_models", "Model")
    model_name = fields.Char("Filtered Model", compute="_compute_model_name")
    domain = fields.Char("Conditions", required=True, default="[]")
    partner_path = fields.Char("Customer")
    date_path = fields.Char("Date", help="Puts the record in a period.")
    product_path = fields.Char("Product")
    product_id = fields.Many2one(
        "product.product", "Default Product", help="For records that have no product."
    )
    quantity_path = fields.Char("Quantity", help="When empty: one.")
    price_path = fields.Char("Unit Price", help="When empty: the customer's pricelist decides.")

    _name_unique = models.UniqueIndex(
        "(kind, lower(name), COALESCE(company_id, 0))", "A filter of this kind has that name."
    )

    @api.model
    def _list_models(self) -> list[tuple[str, str]]:
        # sudo: only the models' names are read, and ir.model is closed to accountants.
        found = self.env["ir.model"].sudo().search_fetch([("transient", "=", False)], ["model"])
        return sorted(
            (
                (model.model, f"{model.name} ({model.model})")
                for model in found
                if model.model in self.env and not self.env[model.model]._abstract
            ),
            key=lambda choice: choice[1],
        )

    @api.model
    def _models_by_kind(self) -> dict[str, str]:
        return {"subscription": "sale.subscription", "order": "sale.order"}

    @api.depends("kind", "generic_model")
    def _compute_model_name(self) -> None:
        for record in self:
            record.model_name = self._models_by_kind().get(record.kind, record.generic_model)

    @api.onchange("kind", "generic_model")
    def _onchange_model(self) -> None:
        self.update({"domain": "[]"} | dict.fromkeys(MAPPING, False))

    @api.constrains("kind", "generic_model", "domain", "product_id", *MAPPING)
    def _check_filter(self) -> None:
        for record in self:
            if not record.model_name:
                raise ValidationError(self.env._("Choose the model that the filter selects."))
            domain = record._domain()
            if record.kind == "generic":
                record._check_mapping()
                for path in (record.partner_path, record.date_path):
                    domain &= Domain(path, "!=", False)
            # With the author's own rights: a filter tells nothing that they may not read.
            record._query(self.env[record.model_name].sudo(False), domain)

    def _check_mapping(self) -> None:
        if not (self.partner_path and self.date_path and (self.product_path or self.product_id)):
            raise ValidationError(
                self.env._("Say where the records have their customer, date and product.")
            )
        for name, allowed in MAPPING.items():
            field = self[name] and self._field_at(self[name])
            if self[name] and (not field or (field.comodel_name or field.type) not in allowed):
                raise ValidationError(
                    self.env._(
                        "“%(path)s” is not a field of %(model)s that can serve as “%(role)s”.",
                        path=self[name],
                        model=self.model_name,
                        role=self._fields[name]._description_string(self.env),
                    )
                )

    def _field_at(self, path: str) -> Any:
        """The field that a dotted path ends in, if the path leads to a single value."""
        model, field = self.model_name, None
        for name in path.split("."):
            field = model and self.env[model]._fields.get(name)
            if not field or field.type in ("one2many", "many2many"):
                return None
            model = field.comodel_name
        return field

    def _domain(self) -> Domain:
        """What any of the filters selects."""
        domains = []
        for record in self:
            try:
                domains.append(Domain(ast.literal_eval(record.domain.strip())))
            except (ValueError, TypeError, SyntaxError) as error:
                raise record._invalid(error) from error
        return Domain.OR(domains)

    def _query(self, model: models.Model, domain: Domain) -> Any:
        try:
            return model._search(domain)
        except (ValueError, TypeError, KeyError) as error:
            raise self._invalid(error) from error

    def _invalid(self, error: Exception) -> ValidationError:
        return ValidationError(
            self.env._(
                "The filter %(name)s cannot be applied: %(cause)s",
                name=self.mapped("name"),
                cause=error,
            )
        )

    def _of_kind(self, kind: str) -> Self:
        return self.filtered(lambda record: record.kind == kind)

    @api.model
    def _named(self, kind: str, names: list[str], parameter: str, company: models.Model) -> Self:
        known = self.search(
            [("kind", "=", kind), ("company_id", "in", [False, company.id])],
            order="company_id NULLS FIRST",
        )
        by_name = {record.name.strip().casefold(): record for record in known}
        if missing := [name for name in names if name.casefold() not in by_name]:
            raise ValidationError(
                self.env._(
                    "%(parameter)s: there is no such filter named %(names)s.",
                    parameter=parameter,
                    names=missing,
                )
            )
        return self.browse().union(*(by_name[name.casefold()] for name in names))

    def _schedules(self) -> models.Model:
        # sudo: a filter may be shared with companies that the user does not see.
        schedules = self.env["invoice.schedule"].sudo().with_context(active_test=False)
        return schedules.search(
            Domain.OR(
                [(name, "in", self.ids)] for name, _kind in schedules._filter_fields().values()
            )
        )

    def write(self, vals: dict[str, Any]) -> bool:
        schedules = self._schedules()
        if schedules and any(record.kind != vals.get("kind", record.kind) for record in self):
            raise UserError(self.env._("A schedule uses this filter, so its kind cannot change."))
        if generic := self._of_kind("generic"):
            self._refuse_borrowed_rights(generic._schedules().user_id)
        return super().write(vals)

    @api.model
    def _refuse_borrowed_rights(self, readers: models.Model) -> None:
        if readers - self.env.user and not self.env.is_system():
            raise AccessError(
                self.env._(
                    "Records of any model are read with the rights of the schedule's responsible "
                    "user. Only that user, or a system administrator, can change what is read."
                )
            )

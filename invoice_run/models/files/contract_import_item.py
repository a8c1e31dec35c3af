from collections.abc import Mapping
from typing import Any

from odoo import Command, api, fields, models
from odoo.exceptions import UserError
from odoo.tools import format_date

from ...rules.faults import Fault
from .contract_import_reader import Entry

Made = dict[Any, models.Model]  # the record of each item
QUIETLY = {"tracking_disable": True, "mail_auto_subscribe_no_notify": True}


class ContractImportItem(models.Model):
    """A customer or a contract of a sheet, or a row that makes neither. Nobody may write it."""

    _name = "contract.import.item"
    _description = "Part of an Import of Contracts"
    _order = "row, id"
    _log_access = False

    import_id = fields.Many2one("contract.import", required=True, index=True, ondelete="cascade")
    company_id = fields.Many2one(related="import_id.company_id")
    kind = fields.Selection(
        [("row", "Row"), ("customer", "Customer"), ("contract", "Contract")], required=True
    )
    row = fields.Integer(aggregator=None)
    name = fields.Char()
    values = fields.Json()
    customer_item_id = fields.Many2one("contract.import.item", "Customer", index="btree_not_null")
    res_id = fields.Integer("Record ID", aggregator=None)
    task = fields.Selection(
        [("check", "Check"), ("create", "Create"), ("start", "Start"), ("undo", "Undo")]
    )
    state = fields.Selection(
        [
            ("new", "To create"),
            ("known", "There already"),
            ("wrong", "Wrong"),
            ("created", "Created"),
        ],
        "Result",
        required=True,
    )
    reason = fields.Text("Remark")
    next_date = fields.Date("Next Invoice")
    next_period = fields.Char("For the Period")
    currency_id = fields.Many2one("res.currency")
    next_amount = fields.Monetary("Untaxed Amount")
    company_currency_id = fields.Many2one(
        related="company_id.currency_id", string="Company Currency"
    )
    monthly_amount = fields.Monetary("Per Month", currency_field="company_currency_id")

    _queued = models.Index("(import_id, id) WHERE task IS NOT NULL")

    @api.model
    def _prepare(
        self, job: models.Model, entry: Entry, ids: Mapping[Entry, int], is_needed: bool
    ) -> dict[str, Any]:
        """A customer that another entry needs is checked with that entry."""
        state = "wrong" if entry.fault else "known" if entry.res_id else "new"
        is_checked = state == "new" and not (is_needed and entry.kind == "customer")
        is_totalled = state == "known" and entry.kind == "contract"
        return {
            "import_id": job.id,
            "kind": entry.kind,
            "row": entry.rows[0],
            "name": entry.name,
            "values": entry.values,
            "res_id": not entry.fault and entry.res_id,
            "state": state,
            "task": (is_checked or is_totalled) and "check",
            "reason": entry.fault or entry.remark or False,
            **{f"{kind}_item_id": ids[link] for kind, link in entry.links.items()},
        }

    def _records(self, kind: str) -> models.Model:
        model = self.env["contract.import.reader"]._models()[kind]
        ids = [item.res_id for item in self if item.kind == kind and item.res_id]
        return self.env[model].with_context(**QUIETLY).browse(ids)

    # Making the records

    def _make(self) -> Made:
        """The items' records and their customers'. Those that are not there yet are created."""
        made: Made = {}
        for kind in self.import_id._kinds():
            own = (self | self.customer_item_id).filtered(lambda item, kind=kind: item.kind == kind)
            there = own.filtered("res_id")
            made |= dict(zip(there, there._records(kind), strict=True))
            if new := own - there:
                made |= dict(zip(new, getattr(new, f"_make_{kind}s")(made), strict=True))
        return made

    def _make_customers(self, _made: Made) -> models.Model:
        usual = {"customer_rank": 1, "lang": self.env.company.partner_id.lang}
        return self._records("customer").create(
            [
                usual
                | {"is_company": "vat" in item.values}
                | {n: v for n, v in item.values.items() if n != "company"}
                for item in self
            ]
        )

    def _make_contracts(self, made: Made) -> models.Model:
        company, vals_list = self.env.company, []
        without_rules = None
        for item in self:
            values, customer = dict(item.values), made[item.customer_item_id]
            if not (pricelist := customer.property_product_pricelist):
                without_rules = without_rules or company._plain_pricelist(company.currency_id)
                pricelist = without_rules
            # The sheet's price is the agreed one, whatever the pricelist would take off.
            lines = [
                ({"discount": 0} if "price_unit" in one else {}) | one
                for one in values.pop("lines")
            ]
            vals_list.append(
                values
                | {
                    "company_id": company.id,
                    "partner_id": customer.id,
                    "pricelist_id": pricelist.id,
                    "sale_subscription_line_ids": [*map(Command.create, lines)],
                }
            )
        return self._records("contract").create(vals_list)

    def _figures(self, subscription: models.Model, plan: Any) -> dict[str, Any]:
        values = {"currency_id": subscription.currency_id.id, "monthly_amount": 0}
        if period := subscription.stage_type != "post" and plan.next_period():
            values |= {
                "next_date": subscription.recurring_next_date,
                "next_period": subscription._name_period(period.start, period.end),
                "next_amount": subscription.recurring_total * period.share,
            }
        today = subscription._today()
        if subscription.stage_type != "post" and (plan.last_day or today) >= today:
            values["monthly_amount"] = subscription.currency_id._convert(
                subscription.recurring_total / subscription.template_id._months(),
                self.company_currency_id,
            )
        if self.state == "new":
            self._check_new(subscription, plan)
            if (due := len(plan.due(today))) > 1:
                values["reason"] = self.env._(
                    "%(count)s periods are due, and will be invoiced at once.", count=due
                )
            elif not period:
                values["reason"] = self.env._("Nothing is left to invoice.")
        return values

    def _check_new(self, subscription: models.Model, plan: Any) -> None:
        if "date" not in self.values and plan.last_day and plan.last_day < subscription._today():
            raise UserError(
                self.env._(
                    "by its template it finished on %(day)s. Type its “Finish Date”, "
                    "or choose a template that renews.",
                    day=format_date(self.env, plan.last_day),
                )
            )
        reader = self.env["file.reader"]
        try:
            reader._check_currency(
                self.import_id.price_units or (),
                subscription.currency_id,
                subscription.partner_id.name,
            )
        except Fault as fault:
            raise UserError(reader._explain(fault)) from fault

    # Tasks

    def _task_check(self) -> None:
        with self.env.cr.savepoint() as rehearsal:
            made = self._make()
            contracts = self.filtered(lambda item: item.kind == "contract")
            plans = (
                self._records("contract")
                .browse()
                .concat(*map(made.get, contracts))
                ._billing_plans()
            )
            figures = {item: item._figures(made[item], plans[made[item]]) for item in contracts}
            self.env.flush_all()
            rehearsal.rollback()
        for item, values in figures.items():
            item.write(values)

    def _task_create(self) -> None:
        made = self._make()
        for item in self:
            item.write({"res_id": made[item].id, "state": "created"})

    def _task_start(self) -> None:
        if subscriptions := self._records("contract").exists():
            subscriptions.action_start_subscription()
            body = self.env._("Imported from %(file)s.", file=self.import_id.filename or "")
            subscriptions._message_log_batch(dict.fromkeys(subscriptions.ids, body))

    def _task_undo(self) -> None:
        self._records("contract").exists().sale_subscription_line_ids.unlink()
        for kind in reversed(self.import_id._kinds()):
            self._records(kind).exists().unlink()
        self.write({"res_id": 0, "state": "new"})

    def _task_failed(self, _task: str, reason: str) -> None:
        for item in self:
            item.write(
                {"state": "wrong", "reason": self.env["file.reader"]._in_row(item.row, reason)}
            )

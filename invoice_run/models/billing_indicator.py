"""The tiles of the overview and of "Check Billing": each is a figure that opens its records."""

import ast
from typing import Any

from markupsafe import Markup

from odoo import api, fields, models
from odoo.fields import Domain
from odoo.tools import format_amount
from odoo.tools.date_utils import parse_date

from .guarded_fields_mixin import ADMINISTRATOR, require_group

CHECK_ACTIVITY = "invoice_run.activity_check_billing"


class BillingIndicator(models.Model):
    """Addons ship these as data. Nothing is stored of the figures."""

    _name = "billing.indicator"
    _inherit = ["mail.thread", "mail.activity.mixin"]
    _description = "Billing Figure"
    _order = "sequence, id"
    _mail_post_access = "read"

    name = fields.Char(required=True, translate=True)
    description = fields.Char(translate=True)
    sequence = fields.Integer()
    section = fields.Selection(
        [
            ("cash", "Cash"),
            ("next", "Coming up"),
            ("trouble", "Failed or held"),
            ("check", "Check billing"),
        ],
        required=True,
    )
    action_id = fields.Many2one("ir.actions.act_window", required=True, ondelete="cascade")
    domain = fields.Char(required=True, default="[]")
    finder = fields.Char(help="Names a method `_find_<name>()` that gives a further domain.")
    amount_field = fields.Char(help="Summed, in the company's currency.")
    count = fields.Integer("Records", compute="_compute_figures")
    amount_text = fields.Char("Amount", compute="_compute_figures")

    def _records(self) -> tuple[models.Model, Domain]:
        """The model and the domain, in the current company and its billing time zone."""
        self.ensure_one()
        company = self.env.company
        own = self.with_context(tz=company._billing_timezone())

        def dated(condition: Any) -> Domain:
            if not str(condition.value).startswith("today"):
                return condition
            day = parse_date(condition.value, own.env).isoformat()
            return Domain(condition.field_expr, condition.operator, day)

        domain = Domain(ast.literal_eval(self.domain)).map_conditions(dated)
        domain &= Domain("company_id", "=", company.id)
        if self.finder:
            domain &= getattr(own, f"_find_{self.finder}")()
        # sudo: actions are closed to users; the records are read with their rights.
        return own.env[self.action_id.sudo().res_model], domain

    @api.depends_context("company", "lang", "uid")
    def _compute_figures(self) -> None:
        for indicator in self:
            model, domain = indicator._records()
            sums = [f"{indicator.amount_field}:sum"] if indicator.amount_field else []
            [(indicator.count, *amounts)] = model._read_group(domain, [], ["__count", *sums])
            indicator.amount_text = bool(amounts) and format_amount(
                self.env, amounts[0] or 0, self.env.company.currency_id
            )

    def action_open(self) -> dict[str, Any]:
        require_group(self.env, ADMINISTRATOR)
        _model, domain = self._records()
        action = self.action_id.sudo()._get_action_dict()  # see _records
        return action | {
            "name": self.name,
            "display_name": self.name,
            "path": False,
            "domain": list(domain),
            "context": {"create": False},
        }

    @api.model
    def _cron_check_billing(self) -> None:
        """One activity for each company and finding, for as long as there is something to find."""
        kind = self.env.ref(CHECK_ACTIVITY)
        for company in self.env["res.company"].search([("chart_template", "!=", False)]):
            user = company._billing_responsible()
            checks = self.with_company(company).with_context(lang=user.lang)
            for check in checks.search([("section", "=", "check")]):
                made = check.activity_ids.filtered(lambda a, c=company: a.billing_company_id == c)
                note = check.env._(
                    "Found: %(count)s. %(what)s", count=check.count, what=check.description
                )
                if not check.count:
                    made.unlink()
                elif made:
                    made.note = Markup("<p>%s</p>") % note
                else:
                    check.activity_schedule(
                        activity_type_id=kind.id,
                        user_id=user.id,
                        summary=f"{company.name}: {check.name}",
                        note=Markup("<p>%s</p>") % note,
                        billing_company_id=company.id,
                    )


class MailActivity(models.Model):
    _inherit = "mail.activity"

    billing_company_id = fields.Many2one("res.company", "Checked Company", ondelete="cascade")

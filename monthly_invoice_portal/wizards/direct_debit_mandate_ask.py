from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError

MAX_CUSTOMERS = 1000


class DirectDebitMandateAsk(models.TransientModel):
    _name = "direct.debit.mandate.ask"
    _description = "Ask Customers for a Mandate"

    partner_ids = fields.Many2many("res.partner", string="Customers")
    scheme = fields.Selection(
        [("sepa_core", "Core"), ("sepa_b2b", "B2B")], required=True, default="sepa_core"
    )
    includes_signed = fields.Boolean("Also Those Who Have a Mandate")
    unreachable_ids = fields.Many2many(
        "res.partner", string="Without Email", compute="_compute_left_out"
    )
    signed_ids = fields.Many2many(
        "res.partner", string="With a Mandate", compute="_compute_left_out"
    )
    choice_ids = fields.Many2many("account.banking.mandate", compute="_compute_left_out")
    former_id = fields.Many2one(
        "account.banking.mandate",
        "Replaces",
        compute="_compute_former_id",
        store=True,
        readonly=False,
    )
    is_done = fields.Boolean()

    @api.onchange("partner_ids")
    def _onchange_partner_ids(self) -> None:
        # This also runs as the dialog opens, before anything is typed.
        self.env["direct.debit.mandate.request"]._check_set_up()
        mandates = self.partner_ids._origin.commercial_partner_id._own_mandates()
        if set(mandates.filtered(lambda one: one._is_usable()).mapped("format")) == {"sepa_b2b"}:
            self.scheme = "sepa_b2b"

    @api.depends("partner_ids")
    def _compute_left_out(self) -> None:
        requests = self.env["direct.debit.mandate.request"]
        for dialog in self:
            customers = dialog.partner_ids._origin.commercial_partner_id
            dialog.unreachable_ids = customers.filtered(lambda one: not requests._recipient(one))
            mandates = customers._own_mandates()
            broken = self.env["direct.debit.mandate.approval"]._broken(mandates)
            dialog.signed_ids = mandates.filtered("is_default").partner_id - broken.partner_id
            usable = mandates.filtered(lambda one: one._is_usable()) | broken
            dialog.choice_ids = usable if len(customers) == 1 else False

    @api.depends("partner_ids", "scheme")
    def _compute_former_id(self) -> None:
        approval = self.env["direct.debit.mandate.approval"]
        for dialog in self:
            dialog.former_id = approval._most_in_need(dialog.choice_ids._origin, dialog.scheme)

    def action_send(self) -> dict[str, Any]:
        """A second click sends nothing."""
        self.ensure_one()
        self.check_access("write")
        customers = self.partner_ids.commercial_partner_id - self.unreachable_ids
        customers -= customers.browse() if self.includes_signed else self.signed_ids
        customers.check_access("read")
        if not 0 < len(customers) <= MAX_CUSTOMERS:
            raise UserError(
                self.env._(
                    "Choose from 1 to %(limit)s customers who have an email address, and need a "
                    "mandate.",
                    limit=MAX_CUSTOMERS,
                )
            )
        if not self.is_done:
            self.is_done = True
            requests = self.env["direct.debit.mandate.request"].sudo()  # closed to writing
            former = len(self.choice_ids) > 1 and self.former_id & self.choice_ids
            asked = requests._open_for(customers, self.scheme, former)
            asked.is_asked = True
            asked._mail("mail_template_request")
        return self.env["ir.actions.actions"]._for_xml_id(
            "monthly_invoice_portal.mandate_request_action"
        )

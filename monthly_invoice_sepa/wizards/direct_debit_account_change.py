from odoo import api, fields, models
from odoo.exceptions import UserError


class DirectDebitAccountChange(models.TransientModel):
    _name = "direct.debit.account.change"
    _description = "Change of a Customer's Bank Account"

    partner_id = fields.Many2one("res.partner", "Customer", required=True, ondelete="cascade")
    mandate_id = fields.Many2one("account.banking.mandate", ondelete="cascade")
    iban = fields.Char("IBAN", required=True)
    bic = fields.Char("BIC")
    is_new_mandate = fields.Boolean(
        "A New Mandate Was Signed",
        help="Otherwise the mandate stays, and the next debit tells the bank of the change.",
    )
    reference = fields.Char("Mandate Reference", size=35)
    signature_date = fields.Date(
        "Date of Signature", default=lambda self: fields.Date.context_today(self)
    )
    scheme = fields.Selection(
        [("sepa_core", "Core"), ("sepa_b2b", "B2B")],
        compute="_compute_scheme",
        store=True,
        readonly=False,
    )
    other_ids = fields.Many2many(
        "account.banking.mandate",
        string="Also Moves",
        compute="_compute_other_ids",
        store=True,
        readonly=False,
        help="The customer's other mandates for the same account. Take out those that stay on it.",
    )
    is_done = fields.Boolean()

    @api.depends("mandate_id")
    def _compute_other_ids(self) -> None:
        for dialog in self:
            dialog.other_ids = dialog._on_the_same_account()

    def _on_the_same_account(self) -> models.Model:
        former = self.mandate_id._origin
        others = former.partner_id._own_mandates().filtered(lambda one: one._is_usable()) - former
        return others.filtered(lambda one: one.partner_bank_id == former.partner_bank_id)

    @api.depends("mandate_id")
    def _compute_scheme(self) -> None:
        for dialog in self:
            dialog.scheme = (
                dialog.mandate_id.format if dialog.mandate_id._is_usable() else "sepa_core"
            )

    def action_confirm(self) -> None:
        """A second click does nothing."""
        self.ensure_one()
        self.check_access("write")
        if self.is_done:
            return
        self.is_done, former = True, self.mandate_id
        former.check_access("read")  # OCA's company rule covers reading, and not writing
        self.partner_id.check_access("read")
        # sudo: an accountant need not have the right to create contacts, their accounts, or banks.
        account = self.partner_id.sudo()._bank_account(self.iban, self.bic)
        (self.other_ids & self._on_the_same_account()).partner_bank_id = account
        if former._is_usable() and not self.is_new_mandate:
            if former.hold_reason and former.partner_bank_id == account:
                raise UserError(
                    self.env._(
                        "The mandate has this account already, and is held. Enter another "
                        "account or a new mandate, or press “Release Debits” on the mandate."
                    )
                )
            former.partner_bank_id = account
            former._check_account()
        else:
            terms = {"signature_date": self.signature_date, "format": self.scheme}
            self.env["direct.debit.mandate.succession"]._replace(
                former, account, unique_mandate_reference=self.reference, **terms
            )

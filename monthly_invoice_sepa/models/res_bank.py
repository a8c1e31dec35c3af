from odoo import api, models
from odoo.api import Self
from odoo.exceptions import UserError


class ResBank(models.Model):
    _inherit = "res.bank"

    @api.model
    def _read_bic(self, bic: str | None) -> str:
        bic = "".join((bic or "").upper().split())
        if bic and not (bic.isascii() and bic.isalnum() and len(bic) in (8, 11)):
            raise UserError(self.env._("“%(bic)s” is not a BIC.", bic=bic))
        return bic

    @api.model
    def _with_bic(self, bic: str | None) -> Self:
        if not (bic := self._read_bic(bic)):
            return self.browse()
        return self.search([("bic", "=", bic)], limit=1) or self.create({"name": bic, "bic": bic})

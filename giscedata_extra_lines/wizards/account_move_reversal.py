from typing import Any

from odoo import models


class AccountMoveReversal(models.TransientModel):
    _inherit = "account.move.reversal"

    def _modify_default_reverse_values(self, origin_move: models.Model) -> dict[str, Any]:
        values = super()._modify_default_reverse_values(origin_move)
        return values | {"rectified_move_id": origin_move.id}

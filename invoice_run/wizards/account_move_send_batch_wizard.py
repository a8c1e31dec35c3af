from typing import Any

from odoo import models


class AccountMoveSendBatchWizard(models.TransientModel):
    _inherit = "account.move.send.batch.wizard"

    def action_send_and_print(self, *args: Any, **kwargs: Any) -> Any:
        """What a run has queued keeps its template, its addresses and the ways already taken."""
        queued = {move: move.sending_data for move in self.move_ids if move._is_queued_by_run()}
        result = super().action_send_and_print(*args, **kwargs)
        for move, data in queued.items():
            if move.sending_data:
                move.sending_data = data
        return result

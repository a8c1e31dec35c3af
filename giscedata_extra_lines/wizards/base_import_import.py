from typing import Any

from odoo import models

# Files made from the first release's template and exports name the subscription so.
FORMER_HEADINGS = {"contract", "contrat", "contrato", "contracte"}


class BaseImport(models.TransientModel):
    _inherit = "base_import.import"

    def _get_mapping_suggestion(self, header: str, *args: Any, **kwargs: Any) -> dict[str, Any]:
        if self.res_model == "giscedata.extra.line" and header.strip().lower() in FORMER_HEADINGS:
            header = "polissa_id"
        return super()._get_mapping_suggestion(header, *args, **kwargs)

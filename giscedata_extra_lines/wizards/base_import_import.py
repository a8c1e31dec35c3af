from typing import Any

from odoo import api, models

MINUS_SIGNS = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{NON-BREAKING HYPHEN}", "-"))
# Files made from the first release's template and exports name the subscription so.
FORMER_HEADINGS = {"contract", "contrat", "contrato", "contracte"}


class BaseImport(models.TransientModel):
    _inherit = "base_import.import"

    def _get_mapping_suggestion(self, header: str, *args: Any, **kwargs: Any) -> dict[str, Any]:
        if self.res_model == "giscedata.extra.line" and header.strip().lower() in FORMER_HEADINGS:
            header = "polissa_id"
        return super()._get_mapping_suggestion(header, *args, **kwargs)

    @api.model
    def _parse_float_from_data(
        self, data: list[list[str]], index: int, name: str, options: dict[str, Any]
    ) -> None:
        # Odoo takes these for thousands separators, which would turn a rebate into a charge.
        if self.res_model == "giscedata.extra.line":
            for row in data:
                row[index] = row[index].translate(MINUS_SIGNS)
        super()._parse_float_from_data(data, index, name, options)

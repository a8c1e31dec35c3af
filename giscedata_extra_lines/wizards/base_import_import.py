from typing import Any

from odoo import api, models

MINUS_SIGNS = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{NON-BREAKING HYPHEN}", "-"))


class BaseImport(models.TransientModel):
    _inherit = "base_import.import"

    @api.model
    def _parse_float_from_data(
        self, data: list[list[str]], index: int, name: str, options: dict[str, Any]
    ) -> None:
        # Odoo takes these for thousands separators, which would turn a rebate into a charge.
        if self.res_model == "giscedata.extra.line":
            for row in data:
                row[index] = row[index].translate(MINUS_SIGNS)
        super()._parse_float_from_data(data, index, name, options)

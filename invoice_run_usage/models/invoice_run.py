from collections.abc import Iterator
from typing import Any

from odoo import models


class InvoiceRun(models.Model):
    _inherit = "invoice.run"

    def _find_due(self, reader: models.Model) -> Iterator[list[dict[str, Any]]]:
        yield from super()._find_due(reader)
        if self.filter_ids._of_kind("usage"):
            yield self.env["invoice.source.usage"]._find_for_run(self)

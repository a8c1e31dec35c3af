from typing import Any

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from odoo import models

from ..models.chunked_job import in_bulk
from .memory import remembered


class IrQweb(models.AbstractModel):
    _inherit = "ir.qweb"

    def _generate_code_uncached(self, template: Any) -> Any:
        """Relies on `ir.qweb._generate_code_cached`, whose key this is. Odoo keeps the code of
        views, but compiles a mail's body again for every invoice."""
        generate, context = super()._generate_code_uncached, self.env.context
        is_restricted = context.get("raise_on_forbidden_code_for_model")
        if is_restricted or not (in_bulk(self.env) and etree.iselement(template)):
            return generate(template)
        options = [*self._get_template_cache_keys(), "preserve_comments"]
        key = etree.tostring(template), repr([context.get(name) for name in options])
        return remembered(self, key, lambda: generate(template))

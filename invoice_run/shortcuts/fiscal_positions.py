"""The fiscal positions that apply by themselves, searched once for a whole chunk."""

from collections.abc import Callable
from typing import Any

from odoo import models

from ..models.chunked_job import in_bulk


def automatic(positions: models.Model, domain: Any, search: Callable[[], models.Model]) -> Any:
    """Relies on `account.fiscal.position._get_fiscal_position`, which makes this very search for
    every customer that has a country."""
    env = positions.env
    if not in_bulk(env) or not env.su:
        return search()
    if domain != positions._check_company_domain(env.company) + [("auto_apply", "=", True)]:  # noqa: RUF005
        return search()
    found = env.cr.precommit.data.setdefault("invoice_run.positions", {})
    key = env.company.id, env.context.get("active_test", True)
    if key not in found:
        found[key] = search().ids
    return positions.browse(found[key])

"""Sets `chosen_fields` in giscedata_extra_line: what differs from the product's was chosen."""

from odoo import SUPERUSER_ID, api
from odoo.sql_db import Cursor
from odoo.tools import split_every


def migrate(cr: Cursor, version: str) -> None:
    model = api.Environment(cr, SUPERUSER_ID, {"tracking_disable": True})["giscedata.extra.line"]
    for lines in split_every(1000, model.search([]).ids, model.browse):
        lines._note_choices(model._choosable)
        model.env.invalidate_all()

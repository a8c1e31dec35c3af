from odoo.addons.invoice_run.rules.spelling import Numbers
from odoo.addons.invoice_run.rules.times import Times

__all__ = ["Numbers", "Times"]

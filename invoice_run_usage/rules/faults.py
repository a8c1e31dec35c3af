from odoo.addons.invoice_run.rules.faults import Fault, Refusal

__all__ = ["Fault", "Refusal"]

"""Reading usage from files and calls: pure functions, with no Odoo import."""

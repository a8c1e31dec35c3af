"""Calendar and money rules: pure functions, with no Odoo import."""

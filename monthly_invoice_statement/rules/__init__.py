"""The banks' calendar, characters and files: pure functions, with no Odoo import."""

"""Faster ways through Odoo's internals, for jobs that make many entries at once.

Odoo still computes and checks every amount and number, and the entries are the same. Each short
cut names the Odoo method that it relies on. All are off outside a job, and when the system
parameter `invoice_run.plain_path` is set: see `chunked_job.in_bulk`.
"""

from . import account_analytic_distribution_model
from . import ir_actions_report
from . import ir_qweb
from . import mail_alias_domain
from . import res_country_group
from . import uom_uom

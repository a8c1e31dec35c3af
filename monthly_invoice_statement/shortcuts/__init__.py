"""Faster ways through Odoo's internals, under the rules of invoice_run/shortcuts."""

from . import account_partial_reconcile

"""Who may do what with the records of one company. Whatever is not listed is closed to all.

`invoicing` and `administrator` work in that company's accounting, and `other` administers the
accounting of another company. A wizard belongs to the first of them who may open it.
"""

ROLES = ("portal", "employee", "invoicing", "administrator", "other")

# Read, write, create, delete.
MODELS = """
                                 portal  employee  invoicing  administrator  other
billing.indicator                -       -         -          r              r
contract.import                  -       -         -          rwcd           -
contract.import.item             -       -         -          r              -
direct.debit                     -       -         rwcd       rwcd           -
direct.debit.account.change      -       -         rwc        -              -
direct.debit.answer              -       -         r          r              -
direct.debit.batch               -       -         r          rwcd           -
direct.debit.collection          -       -         r          r              -
direct.debit.mandate.ask         -       -         rwc        -              -
direct.debit.mandate.request     -       -         r          r              -
direct.debit.match               -       -         r          r              -
direct.debit.match.item          -       -         r          r              -
direct.debit.match.wizard        -       -         -          rwc            -
direct.debit.notice              -       -         r          r              -
direct.debit.recall              -       -         -          rwc            -
direct.debit.setup               -       -         -          rwc            -
giscedata.extra.line             -       -         rwcd       rwcd           -
giscedata.extra.line.add         -       -         rwc        -              -
giscedata.extra.line.offer       -       -         rwc        -              -
giscedata.extra.line.rebill      -       -         rwc        -              -
invoice.claim                    -       -         r          r              -
invoice.recurring.profile        -       -         rwcd       rwcd           -
invoice.recurring.profile.item   -       -         rwcd       rwcd           -
invoice.run                      -       -         r          r              -
invoice.run.filter               -       -         r          rwcd           -
invoice.run.item                 -       -         r          r              -
invoice.run.preview              -       -         rc         -              -
invoice.run.preview.line         -       -         rc         -              -
invoice.run.wizard               -       -         rwc        -              -
invoice.schedule                 -       -         r          rwcd           -
invoice.schedule.concept         -       -         r          rwcd           -
invoice.schedule.execution       -       -         r          r              -
invoice.usage                    -       -         rwcd       rwcd           -
invoice.usage.charge             -       -         r          r              -
invoice.usage.format             -       -         rwcd       rwcd           -
invoice.usage.format.column      -       -         rwcd       rwcd           -
invoice.usage.identifier         -       -         rwcd       rwcd           -
invoice.usage.import             -       -         rwc        -              -
invoice.usage.tariff             -       -         r          rwcd           -
invoice.usage.tariff.tier        -       -         r          rwcd           -
invoice.usage.upload             -       -         r          r              -
price.index                      -       -         r          rwcd           rwcd
price.index.value                -       -         r          rwcd           rwcd
sale.subscription.category       -       -         r          rwcd           rwcd
sale.subscription.change         -       -         r          r              -
sale.subscription.difference     -       -         r          r              -
sale.subscription.end.wizard     -       -         rwc        -              -
sale.subscription.price.rise     -       -         r          r              -
sale.subscription.price.rise.item -      -         r          r              -
sale.subscription.revenue        -       -         r          r              -
"""

ADMINISTRATOR = {"administrator"}
ACCOUNTANTS = {"invoicing", "administrator"}
ITS_OWNER = {"invoicing"}
EACH_IN_THEIR_COMPANY = {"invoicing", "administrator", "other"}
# These write nothing and tell nothing of a record: they open a screen, which checks the rights.
ANYONE = set(ROLES)

METHODS = {
    "account.bank.statement.line": {
        "action_match_debits": ADMINISTRATOR,
        "action_open_reconciliation": ANYONE,
        "action_undo_reconciliation": ADMINISTRATOR,
        "reconcile_bank_line": ADMINISTRATOR,
        "unreconcile_bank_line": ADMINISTRATOR,
    },
    "account.banking.mandate": {"action_release": ADMINISTRATOR, "action_restore": ADMINISTRATOR},
    "account.move": {
        "action_add_extra_lines": ACCOUNTANTS,
        "action_download_usage": ANYONE,
        "action_rebill": ACCOUNTANTS,
        "action_regenerate_direct_debits": ACCOUNTANTS,
        "action_view_extra_lines": ACCOUNTANTS,
        "action_view_usage": ANYONE,
        "prepare_values_returned_widget": ACCOUNTANTS,
    },
    "account.move.send.batch.wizard": {"action_send_and_print": EACH_IN_THEIR_COMPANY},
    "account.statement.import": {"import_single_file": {"administrator", "other"}},  # in their own
    "billing.indicator": dict.fromkeys(
        ("action_open", "action_open_figure", "get_attention", "get_overview"),
        frozenset({"administrator", "other"}),
    ),  # each in their company
    "contract.import": dict.fromkeys(
        (
            "action_import",
            "action_preview",
            "action_retry_failed",
            "action_stop",
            "action_view_subscriptions",
        ),
        ADMINISTRATOR,
    ),
    "direct.debit": {
        "action_collect_again": ADMINISTRATOR,
        "action_mend": ACCOUNTANTS,
        "action_open_invoice": ACCOUNTANTS,
        "action_release_from_online_payment": ADMINISTRATOR,
        "action_view_attempts": ACCOUNTANTS,
    },
    "direct.debit.answer": {"action_stop": ACCOUNTANTS, "action_view_statement_lines": ACCOUNTANTS},
    "direct.debit.batch": {
        "action_apply_credits": ADMINISTRATOR,
        "action_ask_to_execute": ADMINISTRATOR,
        "action_mend_set_up": ADMINISTRATOR,
        "action_cancel": ADMINISTRATOR,
        "action_cancel_sent": ANYONE,
        "action_download_file": ADMINISTRATOR,
        "action_execute": ADMINISTRATOR,
        "action_mark_sent": ADMINISTRATOR,
        "action_other_scheme": ADMINISTRATOR,
        "action_retry_failed": ADMINISTRATOR,
        "action_send_to_customers": ADMINISTRATOR,
        "action_stop": ACCOUNTANTS,
        "action_update_debits": ADMINISTRATOR,
        "action_view_credits": ACCOUNTANTS,
        "action_view_debits": ACCOUNTANTS,
        "action_view_failed_mails": ACCOUNTANTS,
        "action_view_held": ACCOUNTANTS,
        "action_view_left_out": ACCOUNTANTS,
        "action_view_returned": ACCOUNTANTS,
        "action_view_statement_lines": ANYONE,
        "action_write_file_again": ADMINISTRATOR,
    },
    "direct.debit.collection": {
        "action_cancel": ADMINISTRATOR,
        "action_cancel_sent": ACCOUNTANTS,
        "action_collect_again": ADMINISTRATOR,
        "action_enter_return": ACCOUNTANTS,
        "action_open_invoice": ACCOUNTANTS,
        "action_retry": ADMINISTRATOR,
    },
    "direct.debit.account.change": {"action_confirm": ITS_OWNER},
    "direct.debit.mandate.ask": {"action_send": ITS_OWNER},
    "direct.debit.mandate.request": {"action_approve": ACCOUNTANTS, "action_cancel": ACCOUNTANTS},
    "direct.debit.setup": dict.fromkeys(
        ("action_apply", "action_first_customer", "action_import_contracts"), ADMINISTRATOR
    ),
    "direct.debit.match": {"action_stop": ACCOUNTANTS},
    "direct.debit.match.wizard": {"action_match": ADMINISTRATOR},
    "direct.debit.recall": {"action_confirm": ADMINISTRATOR},
    "giscedata.extra.line": {
        "action_final_invoice": ACCOUNTANTS,
        "action_reopen": ACCOUNTANTS,
        "action_waive": ACCOUNTANTS,
        "get_import_templates": ANYONE,
    },
    "giscedata.extra.line.add": {"action_add": ITS_OWNER},
    "giscedata.extra.line.rebill": {"action_rebill": ITS_OWNER},
    "invoice.claim": {"action_release": ACCOUNTANTS},
    "invoice.recurring.profile": {
        "action_invoice_now": ACCOUNTANTS,
        "action_skip_next": ACCOUNTANTS,
        "action_view_invoices": ACCOUNTANTS,
    },
    "invoice.run": {
        "action_discard_drafts": ACCOUNTANTS,
        "action_post_drafts": ACCOUNTANTS,
        "action_retry_failed": ACCOUNTANTS,
        "action_send_drafts": ACCOUNTANTS,
        "action_stop": ACCOUNTANTS,
        "action_stop_sending": ACCOUNTANTS,
        "action_view_invoices": ANYONE,
        "action_view_items": ANYONE,
    },
    "invoice.run.item": dict.fromkeys(
        ("action_mend", "action_open_record", "action_retry"), ACCOUNTANTS
    ),
    "invoice.run.preview": {"action_back": ITS_OWNER, "action_run_now": ITS_OWNER},
    "invoice.run.wizard": {"action_preview": ITS_OWNER, "action_run_now": ITS_OWNER},
    "invoice.schedule": {
        "action_preview": ACCOUNTANTS,
        "action_run_now": ACCOUNTANTS,
        "action_view_invoices": ANYONE,
        "preview_period": ANYONE,
    },
    "invoice.usage": {"add_records": EACH_IN_THEIR_COMPANY},
    "invoice.usage.format": {"action_import": ACCOUNTANTS},
    "invoice.usage.import": {"action_import": ITS_OWNER, "action_map_columns": ITS_OWNER},
    "invoice.usage.tariff": {"amount_for": ACCOUNTANTS},
    "invoice.usage.upload": {"action_undo": ACCOUNTANTS, "action_view_usage": ACCOUNTANTS},
    "payment.return": {"action_cancel": ADMINISTRATOR, "action_confirm": ADMINISTRATOR},
    "payment.return.import": {"import_file": ADMINISTRATOR},
    "res.partner": dict.fromkeys(
        ("action_change_bank_account", "action_view_direct_debits", "action_view_mandates"),
        EACH_IN_THEIR_COMPANY,
    ),
    "sale.order": {"create_subscription": ACCOUNTANTS, "group_subscription_lines": ACCOUNTANTS},
    "sale.order.line": {"get_subscription_line_values": ACCOUNTANTS},
    "sale.subscription": {
        "action_invoice_ahead": ACCOUNTANTS,
        "action_skip_period": ACCOUNTANTS,
        "action_update_prices": set(),  # salespeople, who may change a subscription
        "action_view_extra_lines": ANYONE,
        # To whoever lacks the right, upstream answers with no record instead of an error.
        "create_invoice": ANYONE - {"other"},
        "create_sale_order": ANYONE,
        "onchange_partner_id": set(),
        "onchange_partner_id_fpos": set(),
        "generate_invoice": ACCOUNTANTS,
        "manual_invoice": ACCOUNTANTS,
        "action_release_index": ACCOUNTANTS,
        "action_close_subscription": ANYONE,
        "action_renew": set(),
        "action_resume": set(),
        "end_on": ACCOUNTANTS,
        "revenue_movements": EACH_IN_THEIR_COMPANY,
        "action_change_bank_account": ACCOUNTANTS,
        "action_view_direct_debits": ACCOUNTANTS,
        "action_view_mandates": ACCOUNTANTS,
    },
    "sale.subscription.change": {"action_withdraw": set()},
    "sale.subscription.change.wizard": {"action_confirm": set()},
    "sale.subscription.end.wizard": {"action_confirm": ITS_OWNER},
    "sale.subscription.line": {"change_from": set()},
    "sale.subscription.price.rise": {
        "action_apply": set(),
        "action_preview": set(),
        "action_retry_failed": set(),
        "action_stop": ACCOUNTANTS,
    },
}

# Every route: who gets past Odoo's own check, and what then decides.
ROUTES = {
    "/api/<path:path>": ("none", "an API key or a password, and then that user's rights"),
    "/invoice_run/contract_sheet": ("user", "the right to import contracts"),
    "/invoice_run_usage/detail/<int:move_id>": ("user", "the right to read the invoice's usage"),
    "/mandate/<int:request_id>/<string:token>": ("public", "the link's token"),
    "/my/mandates/<int:mandate_id>/change": ("user", "being of the mandate's customer"),
    "/my/subscriptions": ("user", "it shows only the user's own company's"),
    "/my/subscriptions/<int:subscription_id>/notice": ("user", "being of its customer"),
}

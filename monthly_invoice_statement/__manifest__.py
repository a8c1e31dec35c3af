{
    "name": "Monthly Invoice: Bank Statements",
    "summary": "Match direct debits and their returns with bank statements",
    "version": "19.0.1.0.0",
    "category": "Accounting/Accounting",
    "author": "Monthly Invoice contributors",
    "license": "AGPL-3",
    "depends": [
        "monthly_invoice_sepa",
        "account_statement_import_camt",
        "account_reconcile_oca",
    ],
    "data": [
        "security/res_groups.xml",
        "security/ir.model.access.csv",
        "security/ir_rule.xml",
        "views/account_bank_statement_line_views.xml",
        "views/direct_debit_answer_views.xml",
        "views/direct_debit_batch_views.xml",
        "views/direct_debit_match_wizard_views.xml",
        "views/menus.xml",
        "data/billing_indicator.xml",
    ],
}

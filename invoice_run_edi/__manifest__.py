{
    "name": "Invoice Runs: E-Invoices",
    "summary": "Periods, exact prices and direct debits in UBL and Factur-X",
    "version": "19.0.1.0.0",
    "category": "Accounting/Accounting",
    "author": "Monthly Invoice contributors",
    "license": "AGPL-3",
    "depends": ["invoice_run", "account_edi_ubl_cii"],
    "auto_install": True,
}

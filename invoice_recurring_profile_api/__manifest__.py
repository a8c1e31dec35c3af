{
    "name": "Recurring Invoice Profiles: REST API",
    "summary": "List, create, change and delete recurring profiles over HTTP",
    "version": "19.0.1.0.0",
    "category": "Accounting/Accounting",
    "author": "Monthly Invoice contributors",
    "license": "AGPL-3",
    "depends": ["invoice_recurring_profile"],
    "data": ["security/ir.model.access.csv"],
}

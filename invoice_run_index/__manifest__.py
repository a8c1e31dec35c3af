{
    "name": "Indexed Subscriptions",
    "summary": "Revise subscriptions' prices each year by a price index",
    "version": "19.0.1.0.0",
    "category": "Accounting/Accounting",
    "author": "Monthly Invoice contributors",
    "license": "AGPL-3",
    "depends": ["invoice_run"],
    "data": [
        "security/ir.model.access.csv",
        "views/price_index_views.xml",
        "views/sale_subscription_views.xml",
    ],
}

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <menuitem id="menu_collection" name="Collection" parent="invoice_run.menu_billing" sequence="50">
        <menuitem id="menu_direct_debits" action="direct_debit_action" sequence="10"/>
        <menuitem id="menu_batches" name="Generate Payment From Direct Debits In Batch"
                  action="direct_debit_batch_action" sequence="20"/>
    </menuitem>

    <menuitem id="menu_reports" name="Direct Debits" parent="account.menu_finance_reports" sequence="10"
              groups="account.group_account_invoice">
        <menuitem id="menu_cash_expected" action="direct_debit_analysis_action" sequence="10"/>
        <menuitem id="menu_collected" action="direct_debit_collection_analysis_action" sequence="20"/>
    </menuitem>
</odoo>

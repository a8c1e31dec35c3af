<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <menuitem id="menu_direct_debits" action="direct_debit_action" parent="invoice_run.menu_billing" sequence="50"/>
    <menuitem id="menu_batches" name="Generate Payment From Direct Debits In Batch"
              action="direct_debit_batch_action" parent="invoice_run.menu_billing" sequence="60"/>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <menuitem id="menu_mandates" name="Mandates" action="account_payment_mandate.mandate_action"
              parent="monthly_invoice.menu_collection" sequence="65"/>
    <menuitem id="menu_returns" action="payment_return_action" parent="monthly_invoice.menu_collection" sequence="70"/>
    <menuitem id="menu_set_up" action="direct_debit_setup_action"
              parent="invoice_run.menu_billing_configuration" sequence="65" groups="account.group_account_manager"/>
    <menuitem id="menu_return_policies" action="payment_return_reason_action"
              parent="invoice_run.menu_billing_configuration" sequence="70" groups="account.group_account_manager"/>
</odoo>

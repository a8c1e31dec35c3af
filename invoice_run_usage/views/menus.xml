<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <menuitem id="menu_usage" action="invoice_usage_action" parent="invoice_run.menu_sources" sequence="30"/>
    <menuitem id="menu_identifiers" action="invoice_usage_identifier_action" parent="invoice_run.menu_sources" sequence="32"/>
    <menuitem id="menu_tariffs" action="invoice_usage_tariff_action" parent="invoice_run.menu_billing_configuration" sequence="30"/>
    <menuitem id="menu_formats" action="invoice_usage_format_action" parent="invoice_run.menu_billing_configuration" sequence="32"/>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <menuitem id="menu_usage" action="invoice_usage_action" parent="invoice_run.menu_sources" sequence="30"/>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <menuitem id="menu_statement_lines" action="statement_line_action" parent="monthly_invoice.menu_collection" sequence="68"/>
</odoo>

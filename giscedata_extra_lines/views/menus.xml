<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <menuitem id="menu_extra_lines" name="Extra Lines" parent="invoice_run.menu_billing" sequence="20">
        <menuitem id="menu_extra_lines_all" name="All Extra Lines" action="extra_line_action" sequence="10"/>
        <menuitem id="menu_extra_lines_pending" action="extra_line_pending_action" sequence="20"/>
        <menuitem id="menu_extra_lines_ended" action="extra_line_ended_action" sequence="30"/>
    </menuitem>
</odoo>

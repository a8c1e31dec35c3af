<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <menuitem id="menu_profiles" action="profile_action" parent="invoice_run.menu_sources" sequence="20"/>
</odoo>

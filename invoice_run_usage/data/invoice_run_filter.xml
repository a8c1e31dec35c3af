<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="filter_all_usage" model="invoice.run.filter">
        <field name="name">All usage</field>
        <field name="kind">usage</field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="filter_all_subscriptions" model="invoice.run.filter">
        <field name="name">All subscriptions</field>
        <field name="kind">subscription</field>
    </record>

    <record id="filter_all_orders" model="invoice.run.filter">
        <field name="name">All orders to invoice</field>
        <field name="kind">order</field>
    </record>
</odoo>

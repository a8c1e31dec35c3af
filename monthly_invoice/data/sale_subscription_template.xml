<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="category_three_years" model="sale.subscription.category">
        <field name="name">Three-year subscriptions</field>
    </record>

    <record id="template_three_years" model="sale.subscription.template">
        <field name="name">Three years, billed yearly</field>
        <field name="code">3Y</field>
        <field name="category_id" ref="category_three_years"/>
        <field name="recurring_interval">1</field>
        <field name="recurring_rule_type">years</field>
        <field name="recurring_rule_boundary">limited</field>
        <field name="recurring_rule_count">3</field>
        <field name="period_alignment">calendar</field>
        <field name="end_with_period" eval="True"/>
        <field name="proration">month</field>
        <field name="invoicing_mode">invoice</field>
    </record>
</odoo>

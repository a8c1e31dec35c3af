<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="indicator_old_usage" model="billing.indicator">
        <field name="section">check</field>
        <field name="urgency">30</field>
        <field name="sequence">50</field>
        <field name="name">Old usage that is not billed</field>
        <field name="description">Older than 62 days. Does a schedule cover these customers?</field>
        <field name="action_id" ref="invoice_usage_action"/>
        <field name="domain">[('move_ref', '=', False), ('time', '&lt;', 'today -62d')]</field>
    </record>
</odoo>

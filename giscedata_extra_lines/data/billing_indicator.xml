<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="indicator_ended_contracts" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">45</field>
        <field name="sequence">80</field>
        <field name="name">Extra lines on ended subscriptions</field>
        <field name="description">They wait for a final invoice.</field>
        <field name="action_id" ref="extra_line_ended_action"/>
        <field name="domain">[('state', 'in', ['pending', 'overbilled']), ('contract_ended', '=', True)]</field>
    </record>
</odoo>

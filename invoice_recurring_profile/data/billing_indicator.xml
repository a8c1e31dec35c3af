<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="indicator_due_profiles" model="billing.indicator">
        <field name="section">next</field>
        <field name="sequence">30</field>
        <field name="name">Profiles to bill</field>
        <field name="description">Their next invoice date is within 30 days.</field>
        <field name="action_id" ref="profile_action"/>
        <field name="domain">[('next_date', '&lt;=', 'today +30d')]</field>
    </record>
</odoo>

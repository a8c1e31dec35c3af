<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="profile_sequence" model="ir.sequence">
        <field name="name">Recurring invoice profiles</field>
        <field name="code">invoice.recurring.profile</field>
        <field name="prefix">REC/</field>
        <field name="padding">5</field>
        <field name="company_id" eval="False"/>
    </record>
</odoo>

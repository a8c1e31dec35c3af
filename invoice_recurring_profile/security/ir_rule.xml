<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="profile_company_rule" model="ir.rule">
        <field name="name">invoice.recurring.profile: own companies</field>
        <field name="model_id" ref="model_invoice_recurring_profile"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="profile_item_company_rule" model="ir.rule">
        <field name="name">invoice.recurring.profile.item: own companies</field>
        <field name="model_id" ref="model_invoice_recurring_profile_item"/>
        <field name="domain_force">[('profile_id.company_id', 'in', company_ids)]</field>
    </record>
</odoo>

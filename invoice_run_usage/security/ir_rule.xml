<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="invoice_usage_company_rule" model="ir.rule">
        <field name="name">invoice.usage: own companies</field>
        <field name="model_id" ref="model_invoice_usage"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_usage_import_user_rule" model="ir.rule">
        <field name="name">invoice.usage.import: one's own</field>
        <field name="model_id" ref="model_invoice_usage_import"/>
        <field name="domain_force">[('create_uid', '=', user.id)]</field>
    </record>
</odoo>

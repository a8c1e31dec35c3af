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

    <record id="invoice_usage_identifier_rule" model="ir.rule">
        <field name="name">invoice.usage.identifier: own companies</field>
        <field name="model_id" ref="model_invoice_usage_identifier"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_usage_upload_rule" model="ir.rule">
        <field name="name">invoice.usage.upload: own companies</field>
        <field name="model_id" ref="model_invoice_usage_upload"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_usage_charge_rule" model="ir.rule">
        <field name="name">invoice.usage.charge: own companies</field>
        <field name="model_id" ref="model_invoice_usage_charge"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_usage_tariff_rule" model="ir.rule">
        <field name="name">invoice.usage.tariff: own companies</field>
        <field name="model_id" ref="model_invoice_usage_tariff"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_usage_tariff_tier_rule" model="ir.rule">
        <field name="name">invoice.usage.tariff.tier: own companies</field>
        <field name="model_id" ref="model_invoice_usage_tariff_tier"/>
        <field name="domain_force">[('tariff_id.company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_usage_format_rule" model="ir.rule">
        <field name="name">invoice.usage.format: own companies</field>
        <field name="model_id" ref="model_invoice_usage_format"/>
        <field name="domain_force">[('company_id', 'in', company_ids + [False])]</field>
    </record>

    <record id="invoice_usage_format_column_rule" model="ir.rule">
        <field name="name">invoice.usage.format.column: own companies</field>
        <field name="model_id" ref="model_invoice_usage_format_column"/>
        <field name="domain_force">[('format_id.company_id', 'in', company_ids + [False])]</field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="invoice_run_company_rule" model="ir.rule">
        <field name="name">invoice.run: own companies</field>
        <field name="model_id" ref="model_invoice_run"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_run_item_company_rule" model="ir.rule">
        <field name="name">invoice.run.item: own companies</field>
        <field name="model_id" ref="model_invoice_run_item"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_claim_company_rule" model="ir.rule">
        <field name="name">invoice.claim: own companies</field>
        <field name="model_id" ref="model_invoice_claim"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>
</odoo>

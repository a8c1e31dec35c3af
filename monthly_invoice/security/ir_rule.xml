<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="direct_debit_company_rule" model="ir.rule">
        <field name="name">direct.debit: own companies</field>
        <field name="model_id" ref="model_direct_debit"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="direct_debit_batch_company_rule" model="ir.rule">
        <field name="name">direct.debit.batch: own companies</field>
        <field name="model_id" ref="model_direct_debit_batch"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="direct_debit_collection_company_rule" model="ir.rule">
        <field name="name">direct.debit.collection: own companies</field>
        <field name="model_id" ref="model_direct_debit_collection"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="direct_debit_notice_company_rule" model="ir.rule">
        <field name="name">direct.debit.notice: own companies</field>
        <field name="model_id" ref="model_direct_debit_notice"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>
</odoo>

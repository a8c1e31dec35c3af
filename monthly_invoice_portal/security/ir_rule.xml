<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="direct_debit_mandate_request_rule" model="ir.rule">
        <field name="name">direct.debit.mandate.request: own companies</field>
        <field name="model_id" ref="model_direct_debit_mandate_request"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="direct_debit_mandate_ask_rule" model="ir.rule">
        <field name="name">direct.debit.mandate.ask: one's own</field>
        <field name="model_id" ref="model_direct_debit_mandate_ask"/>
        <field name="domain_force">[('create_uid', '=', user.id)]</field>
    </record>
</odoo>

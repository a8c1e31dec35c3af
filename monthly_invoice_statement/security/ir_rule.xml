<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="direct_debit_match_company_rule" model="ir.rule">
        <field name="name">direct.debit.match: own companies</field>
        <field name="model_id" ref="model_direct_debit_match"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="direct_debit_match_item_company_rule" model="ir.rule">
        <field name="name">direct.debit.match.item: own companies</field>
        <field name="model_id" ref="model_direct_debit_match_item"/>
        <field name="domain_force">[('match_id.company_id', 'in', company_ids)]</field>
    </record>

    <record id="direct_debit_match_wizard_own_rule" model="ir.rule">
        <field name="name">direct.debit.match.wizard: one's own</field>
        <field name="model_id" ref="model_direct_debit_match_wizard"/>
        <field name="domain_force">[('create_uid', '=', user.id), ('statement_line_id.company_id', 'in', company_ids)]</field>
    </record>
</odoo>

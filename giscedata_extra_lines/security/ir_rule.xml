<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="extra_line_company_rule" model="ir.rule">
        <field name="name">giscedata.extra.line: own companies</field>
        <field name="model_id" ref="model_giscedata_extra_line"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="extra_line_add_own_rule" model="ir.rule">
        <field name="name">giscedata.extra.line.add: one's own</field>
        <field name="model_id" ref="model_giscedata_extra_line_add"/>
        <field name="domain_force">[('create_uid', '=', user.id), ('move_id.company_id', 'in', company_ids)]</field>
    </record>

    <record id="extra_line_offer_own_rule" model="ir.rule">
        <field name="name">giscedata.extra.line.offer: one's own</field>
        <field name="model_id" ref="model_giscedata_extra_line_offer"/>
        <field name="domain_force">[('create_uid', '=', user.id), ('line_id.company_id', 'in', company_ids)]</field>
    </record>

    <record id="extra_line_rebill_own_rule" model="ir.rule">
        <field name="name">giscedata.extra.line.rebill: one's own</field>
        <field name="model_id" ref="model_giscedata_extra_line_rebill"/>
        <field name="domain_force">[('create_uid', '=', user.id), ('move_id.company_id', 'in', company_ids)]</field>
    </record>
</odoo>

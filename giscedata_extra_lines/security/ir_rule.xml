<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="extra_line_company_rule" model="ir.rule">
        <field name="name">giscedata.extra.line: own companies</field>
        <field name="model_id" ref="model_giscedata_extra_line"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>
</odoo>

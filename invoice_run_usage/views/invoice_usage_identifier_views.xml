<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_usage_identifier_list" model="ir.ui.view">
        <field name="name">invoice.usage.identifier.list</field>
        <field name="model">invoice.usage.identifier</field>
        <field name="arch" type="xml">
            <list editable="top">
                <field name="name"/>
                <field name="partner_id"/>
                <field name="subscription_id" domain="[('partner_id', '=?', partner_id), ('company_id', '=', company_id)]"/>
                <field name="date_start"/>
                <field name="date_end"/>
                <field name="company_id" groups="base.group_multi_company"/>
            </list>
        </field>
    </record>

    <record id="invoice_usage_identifier_search" model="ir.ui.view">
        <field name="name">invoice.usage.identifier.search</field>
        <field name="model">invoice.usage.identifier</field>
        <field name="arch" type="xml">
            <search>
                <field name="name"/>
                <field name="partner_id"/>
                <field name="subscription_id"/>
            </search>
        </field>
    </record>

    <record id="invoice_usage_identifier_action" model="ir.actions.act_window">
        <field name="name">Numbers and Meters</field>
        <field name="res_model">invoice.usage.identifier</field>
        <field name="view_mode">list</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Say whose each phone number or meter is</p>
            <p>A file of usage can then name it in place of the customer.</p>
        </field>
    </record>
</odoo>

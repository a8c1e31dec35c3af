<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_usage_list" model="ir.ui.view">
        <field name="name">invoice.usage.list</field>
        <field name="model">invoice.usage</field>
        <field name="arch" type="xml">
            <list import="0">
                <header>
                    <button name="%(invoice_usage_import_action)d" type="action" string="Import File" display="always"/>
                    <button name="%(invoice_usage_upload_action)d" type="action" string="Imported Files" display="always"/>
                </header>
                <field name="time"/>
                <field name="partner_id"/>
                <field name="subscription_id" optional="hide"/>
                <field name="product_id"/>
                <field name="description"/>
                <field name="quantity"/>
                <field name="price_unit" invisible="not has_price" optional="show"/>
                <field name="billed_price" invisible="not move_id" optional="hide"/>
                <field name="reference" optional="show"/>
                <field name="move_id" widget="many2one"/>
                <field name="is_late" string="Late" optional="show" invisible="not is_late"/>
                <field name="company_id" groups="base.group_multi_company" optional="hide"/>
            </list>
        </field>
    </record>

    <record id="invoice_usage_form" model="ir.ui.view">
        <field name="name">invoice.usage.form</field>
        <field name="model">invoice.usage</field>
        <field name="arch" type="xml">
            <form>
                <div class="alert alert-info mb-2" role="status" invisible="not move_id">
                    Billed, and locked until its invoice is cancelled.
                </div>
                <sheet>
                    <group>
                        <group>
                            <field name="partner_id" readonly="move_id"/>
                            <field name="subscription_id" readonly="move_id"
                                   domain="[('partner_id', '=?', partner_id), ('company_id', '=', company_id)]"/>
                            <field name="time" readonly="move_id"/>
                            <field name="description" readonly="move_id"/>
                            <field name="reference" readonly="move_id"/>
                            <field name="company_id" groups="base.group_multi_company" readonly="move_id"/>
                        </group>
                        <group>
                            <field name="product_id" readonly="move_id"/>
                            <field name="quantity" readonly="move_id"/>
                            <field name="has_price" readonly="move_id"/>
                            <field name="price_unit" invisible="not has_price" readonly="move_id"/>
                            <field name="move_id" invisible="not move_id"/>
                            <field name="billed_price" invisible="not move_id"/>
                            <field name="is_late" invisible="not is_late"/>
                        </group>
                    </group>
                </sheet>
            </form>
        </field>
    </record>

    <record id="invoice_usage_search" model="ir.ui.view">
        <field name="name">invoice.usage.search</field>
        <field name="model">invoice.usage</field>
        <field name="arch" type="xml">
            <search>
                <field name="partner_id"/>
                <field name="product_id"/>
                <field name="reference"/>
                <field name="description"/>
                <field name="move_id"/>
                <filter name="to_bill" string="To Bill" domain="[('move_id', '=', False)]"/>
                <filter name="billed" string="Billed" domain="[('move_id', '!=', False)]"/>
                <filter name="late" string="Billed Late" domain="[('is_late', '=', True)]"/>
                <separator/>
                <filter name="time" date="time"/>
                <group>
                    <filter name="by_client" string="Customer" context="{'group_by': 'partner_id'}"/>
                    <filter name="by_product" string="Product" context="{'group_by': 'product_id'}"/>
                    <filter name="by_month" string="Month" context="{'group_by': 'time:month'}"/>
                </group>
            </search>
        </field>
    </record>

    <record id="invoice_usage_action" model="ir.actions.act_window">
        <field name="name">Usage</field>
        <field name="res_model">invoice.usage</field>
        <field name="view_mode">list,form</field>
        <field name="path">usage</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">No usage yet</p>
            <p>Import a file of calls or other usage. A schedule for the customer, or one with a usage filter, bills it.</p>
        </field>
    </record>
</odoo>

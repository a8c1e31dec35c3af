<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_usage_tariff_list" model="ir.ui.view">
        <field name="name">invoice.usage.tariff.list</field>
        <field name="model">invoice.usage.tariff</field>
        <field name="arch" type="xml">
            <list>
                <field name="name"/>
                <field name="product_id"/>
                <field name="mode"/>
                <field name="scope"/>
                <field name="date_start" optional="show"/>
                <field name="date_end" optional="show"/>
                <field name="company_id" groups="base.group_multi_company"/>
            </list>
        </field>
    </record>

    <record id="invoice_usage_tariff_form" model="ir.ui.view">
        <field name="name">invoice.usage.tariff.form</field>
        <field name="model">invoice.usage.tariff</field>
        <field name="arch" type="xml">
            <form>
                <sheet>
                    <widget name="web_ribbon" title="Archived" bg_color="text-bg-danger" invisible="active"/>
                    <h1><field name="name" class="w-100" placeholder="e.g. Messages, by tiers"/></h1>
                    <group>
                        <group>
                            <field name="product_id"/>
                            <field name="mode" widget="radio"/>
                            <field name="included"/>
                            <field name="minimum"/>
                            <field name="currency_id" groups="base.group_multi_currency"/>
                            <field name="currency_id" invisible="1"/>
                        </group>
                        <group>
                            <field name="period"/>
                            <field name="aggregation"/>
                            <field name="date_start"/>
                            <field name="date_end"/>
                            <field name="scope" widget="radio" required="1"/>
                            <field name="partner_ids" widget="many2many_tags" invisible="scope != 'named'" context="{'active_test': True}"/>
                            <field name="subscription_ids" widget="many2many_tags" invisible="scope != 'named'" context="{'active_test': True}"/>
                            <field name="company_id" groups="base.group_multi_company"/>
                        </group>
                    </group>
                    <p class="text-muted" invisible="mode == 'package'">A tier's limit counts after the included quantity. Zero is no limit.</p>
                    <p class="text-muted" invisible="mode != 'package'">One tier: its limit is the size of a package, and its price that of a package.</p>
                    <field name="tier_ids">
                        <list editable="bottom">
                            <field name="up_to"/>
                            <field name="price_unit"/>
                            <field name="fee"/>
                        </list>
                    </field>
                </sheet>
            </form>
        </field>
    </record>

    <record id="invoice_usage_tariff_search" model="ir.ui.view">
        <field name="name">invoice.usage.tariff.search</field>
        <field name="model">invoice.usage.tariff</field>
        <field name="arch" type="xml">
            <search>
                <field name="name"/>
                <field name="product_id"/>
                <field name="partner_ids"/>
                <field name="subscription_ids"/>
                <filter name="archived" string="Archived" domain="[('active', '=', False)]"/>
            </search>
        </field>
    </record>

    <record id="invoice_usage_tariff_action" model="ir.actions.act_window">
        <field name="name">Tariffs</field>
        <field name="res_model">invoice.usage.tariff</field>
        <field name="view_mode">list,form</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Price usage by tiers, packages or a minimum</p>
            <p>Without a tariff, the pricelist gives the price.</p>
        </field>
    </record>
</odoo>

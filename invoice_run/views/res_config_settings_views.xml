<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="res_config_settings_form" model="ir.ui.view">
        <field name="name">res.config.settings.form</field>
        <field name="model">res.config.settings</field>
        <field name="inherit_id" ref="sale.res_config_settings_view_form"/>
        <field name="arch" type="xml">
            <block name="invoicing_setting_container" position="inside">
                <setting id="billing_tz" company_dependent="1" help="Decides which day it is for invoices and debits">
                    <field name="billing_tz"/>
                </setting>
                <setting id="billing_user" company_dependent="1" help="Is told what the weekly check finds">
                    <field name="billing_user_id" placeholder="The first accounting administrator"
                           domain="[('share', '=', False)]" options="{'no_create': True}"/>
                </setting>
            </block>
        </field>
    </record>
</odoo>

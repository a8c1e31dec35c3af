<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="res_config_settings_form" model="ir.ui.view">
        <field name="name">res.config.settings.form</field>
        <field name="model">res.config.settings</field>
        <field name="inherit_id" ref="monthly_invoice_sepa.res_config_settings_form"/>
        <field name="arch" type="xml">
            <setting id="sepa_collection" position="after">
                <setting id="approves_mandates_at_once" company_dependent="1" help="Without an accountant's approval">
                    <field name="approves_mandates_at_once"/>
                </setting>
            </setting>
        </field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_run_wizard_form" model="ir.ui.view">
        <field name="name">invoice.run.wizard.form</field>
        <field name="model">invoice.run.wizard</field>
        <field name="inherit_id" ref="invoice_run.invoice_run_wizard_form"/>
        <field name="arch" type="xml">
            <field name="subscription_filter_id" position="after">
                <field name="usage_filter_ids" widget="many2many_tags" options="{'no_create': True}"/>
            </field>
        </field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="sale_subscription_template_form" model="ir.ui.view">
        <field name="name">sale.subscription.template.form</field>
        <field name="model">sale.subscription.template</field>
        <field name="inherit_id" ref="invoice_run.sale_subscription_template_form"/>
        <field name="arch" type="xml">
            <group name="left_group" position="inside">
                <field name="has_portal_notice"/>
            </group>
        </field>
    </record>
</odoo>

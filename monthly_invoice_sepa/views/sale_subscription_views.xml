<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="sale_subscription_form" model="ir.ui.view">
        <field name="name">sale.subscription.form.sepa</field>
        <field name="model">sale.subscription</field>
        <field name="inherit_id" ref="invoice_run.sale_subscription_form"/>
        <field name="arch" type="xml">
            <field name="payment_term_id" position="after">
                <field name="mandate_id" placeholder="The customer's newest valid mandate" options="{'no_create': True}"/>
            </field>
        </field>
    </record>
</odoo>

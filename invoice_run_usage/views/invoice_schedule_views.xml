<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_schedule_form" model="ir.ui.view">
        <field name="name">invoice.schedule.form</field>
        <field name="model">invoice.schedule</field>
        <field name="inherit_id" ref="invoice_run.invoice_schedule_form"/>
        <field name="arch" type="xml">
            <field name="subscription_filter_id" position="after">
                <field name="usage_filter_ids" widget="many2many_tags" context="{'default_kind': 'usage'}"
                       options="{'no_quick_create': True}"/>
            </field>
            <field name="tax_ids" position="before">
                <field name="discount"/>
            </field>
        </field>
    </record>
</odoo>

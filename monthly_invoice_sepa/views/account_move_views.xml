<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="account_move_form" model="ir.ui.view">
        <field name="name">account.move.form.sepa</field>
        <field name="model">account.move</field>
        <field name="inherit_id" ref="monthly_invoice.account_move_form"/>
        <field name="arch" type="xml">
            <field name="direct_debit_category_id" position="after">
                <field name="mandate_id" string="Mandate" placeholder="The customer's newest valid mandate" options="{'no_create': True}"/>
            </field>
            <xpath expr="//field[@name='direct_debit_ids']/list/field[@name='batch_id']" position="after">
                <field name="attempt_count" string="Attempts" invisible="not attempt_count"/>
                <button name="action_view_attempts" type="object" title="Show the attempts" icon="fa-history" invisible="not attempt_count"/>
            </xpath>
        </field>
    </record>
</odoo>

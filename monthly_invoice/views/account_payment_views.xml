<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="account_payment_form" model="ir.ui.view">
        <field name="name">account.payment.form</field>
        <field name="model">account.payment</field>
        <field name="inherit_id" ref="account.view_account_payment_form"/>
        <field name="arch" type="xml">
            <field name="memo" position="after">
                <field name="direct_debit_batch_id" invisible="not direct_debit_batch_id"/>
            </field>
        </field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="account_payment_term_form" model="ir.ui.view">
        <field name="name">account.payment.term.form</field>
        <field name="model">account.payment.term</field>
        <field name="inherit_id" ref="account.view_payment_term_form"/>
        <field name="arch" type="xml">
            <label for="early_discount" position="before">
                <field name="debit_plan" class="w-auto" placeholder="None"/>
                <field name="debit_month" class="w-auto" invisible="debit_plan != 'monthly'" required="debit_plan == 'monthly'"/>
                <field name="debit_cutoff_day" invisible="debit_plan != 'monthly'"/>
                <field name="debit_delay_days" invisible="debit_plan != 'monthly'"/>
            </label>
            <xpath expr="//field[@name='line_ids']/.." position="attributes">
                <attribute name="invisible">debit_plan</attribute>
            </xpath>
        </field>
    </record>
</odoo>

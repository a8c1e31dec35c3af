<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="account_move_form" model="ir.ui.view">
        <field name="name">account.move.form</field>
        <field name="model">account.move</field>
        <field name="inherit_id" ref="account.view_move_form"/>
        <field name="arch" type="xml">
            <xpath expr="//header/field[@name='state']" position="before">
                <button name="action_download_usage" type="object" string="Usage Detail"
                        invisible="not usage_count" groups="account.group_account_invoice"/>
            </xpath>
            <div name="button_box" position="inside">
                <button name="action_view_usage" type="object" class="oe_stat_button" icon="fa-tachometer"
                        invisible="not usage_count" groups="account.group_account_invoice">
                    <field name="usage_count" widget="statinfo"/>
                </button>
            </div>
        </field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="account_move_form" model="ir.ui.view">
        <field name="name">account.move.form</field>
        <field name="model">account.move</field>
        <field name="inherit_id" ref="account.view_move_form"/>
        <field name="arch" type="xml">
            <xpath expr="//page[@id='other_tab']" position="after">
                <page name="recurring_profile" string="Profile" invisible="not from_profile">
                    <group>
                        <group>
                            <field name="recurring_profile_id" invisible="not recurring_profile_id"/>
                            <field name="profile_template_id" options="{'no_create': True, 'no_open': True}"/>
                            <field name="profile_language"/>
                            <field name="profile_pay_online"/>
                        </group>
                        <group>
                            <field name="profile_title"/>
                            <field name="profile_company_info"/>
                            <field name="profile_bill_to"/>
                            <field name="profile_footer"/>
                        </group>
                    </group>
                </page>
            </xpath>
        </field>
    </record>
</odoo>

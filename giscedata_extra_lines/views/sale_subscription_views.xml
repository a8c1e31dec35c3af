<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="sale_subscription_form" model="ir.ui.view">
        <field name="name">sale.subscription.form</field>
        <field name="model">sale.subscription</field>
        <field name="inherit_id" ref="subscription_oca.sale_subscription_form"/>
        <field name="arch" type="xml">
            <div name="button_box" position="inside">
                <button name="action_view_extra_lines" type="object" class="oe_stat_button" icon="fa-plus-square-o">
                    <field name="extra_line_count" widget="statinfo" string="Extra Lines"/>
                </button>
            </div>
        </field>
    </record>
</odoo>

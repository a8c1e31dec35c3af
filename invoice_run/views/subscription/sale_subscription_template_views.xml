<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="sale_subscription_template_form" model="ir.ui.view">
        <field name="name">sale.subscription.template.form</field>
        <field name="model">sale.subscription.template</field>
        <field name="inherit_id" ref="subscription_oca.sale_subscription_template_form"/>
        <field name="arch" type="xml">
            <xpath expr="//field[@name='recurring_rule_count']/.." position="replace">
                <div class="o_row" invisible="recurring_rule_boundary == 'unlimited'">
                    <span>For</span>
                    <field name="recurring_rule_count" class="oe_inline"/>
                    <span>period(s)</span>
                </div>
            </xpath>
            <group name="right_group" position="inside">
                <field name="category_id"/>
                <field name="payment_term_id"/>
                <field name="billing_timing" widget="radio"/>
                <field name="period_alignment" widget="radio"/>
                <field name="end_with_period"
                       invisible="period_alignment != 'calendar' or recurring_rule_boundary == 'unlimited'"/>
                <field name="proration" widget="radio"/>
                <field name="left_to_schedules"/>
            </group>
            <group name="left_group" position="inside">
                <field name="at_term_end" widget="radio" invisible="recurring_rule_boundary == 'unlimited'"/>
                <label for="renewal_count" invisible="recurring_rule_boundary == 'unlimited'"/>
                <div class="o_row" invisible="recurring_rule_boundary == 'unlimited'">
                    <field name="renewal_count" class="oe_inline"/>
                    <field name="renewal_unit"/>
                </div>
                <label for="notice_count"/>
                <div class="o_row">
                    <field name="notice_count" class="oe_inline"/>
                    <field name="notice_unit"/>
                </div>
                <label for="reminder_days" invisible="at_term_end != 'renew'"/>
                <div class="o_row" invisible="at_term_end != 'renew'">
                    <field name="reminder_days" class="oe_inline"/>
                    <span>days before the last day for notice</span>
                </div>
                <field name="reminder_template_id" placeholder="The usual one" invisible="at_term_end != 'renew' or not reminder_days"/>
            </group>
        </field>
    </record>
</odoo>

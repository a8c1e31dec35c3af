<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="sale_subscription_end_wizard_form" model="ir.ui.view">
        <field name="name">sale.subscription.end.wizard.form</field>
        <field name="model">sale.subscription.end.wizard</field>
        <field name="arch" type="xml">
            <form>
                <field name="subscription_id" invisible="1"/>
                <field name="currency_id" invisible="1"/>
                <group>
                    <group>
                        <field name="last_day"/>
                        <field name="reason_id"/>
                        <field name="fee_product_id" placeholder="None"/>
                        <field name="fee_amount" invisible="not fee_product_id"/>
                    </group>
                    <group>
                        <field name="unused" widget="radio"/>
                        <field name="proration" widget="radio"/>
                    </group>
                </group>
                <separator string="Outcome"/>
                <field name="outcome" class="w-100"/>
                <footer>
                    <button name="action_confirm" type="object" string="End" class="btn-primary" data-hotkey="q"/>
                    <button special="cancel" string="Discard" data-hotkey="x"/>
                </footer>
            </form>
        </field>
    </record>

    <record id="sale_subscription_end_wizard_action" model="ir.actions.act_window">
        <field name="name">End the Subscription</field>
        <field name="res_model">sale.subscription.end.wizard</field>
        <field name="view_mode">form</field>
        <field name="target">new</field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="sale_subscription_change_list" model="ir.ui.view">
        <field name="name">sale.subscription.change.list</field>
        <field name="model">sale.subscription.change</field>
        <field name="arch" type="xml">
            <list create="0" edit="0" delete="0">
                <field name="date"/>
                <field name="name"/>
                <field name="proration"/>
                <field name="create_uid" string="By" widget="many2one_avatar_user"/>
                <button name="action_withdraw" type="object" string="Withdraw" icon="fa-undo"
                        invisible="not can_be_withdrawn" groups="sales_team.group_sale_salesman"
                        confirm="The lines will be as they were before this change."/>
            </list>
        </field>
    </record>

    <record id="sale_subscription_change_wizard_form" model="ir.ui.view">
        <field name="name">sale.subscription.change.wizard.form</field>
        <field name="model">sale.subscription.change.wizard</field>
        <field name="arch" type="xml">
            <form>
                <field name="subscription_id" invisible="1"/>
                <field name="offered_ids" invisible="1"/>
                <group>
                    <group><field name="date"/></group>
                    <group><field name="proration" widget="radio" options="{'horizontal': true}"/></group>
                </group>
                <field name="line_ids">
                    <list editable="bottom">
                        <field name="line_id" column_invisible="1"/>
                        <field name="product_id" required="not line_id"/>
                        <field name="name" required="1"/>
                        <field name="date_start" optional="show"/>
                        <field name="date_end" optional="show"/>
                        <field name="product_uom_qty"/>
                        <field name="price_unit"/>
                        <field name="discount"/>
                    </list>
                </field>
                <separator string="Outcome"/>
                <field name="outcome" class="w-100"/>
                <footer>
                    <button name="action_confirm" type="object" string="Change" class="btn-primary" data-hotkey="q"/>
                    <button special="cancel" string="Discard" data-hotkey="x"/>
                </footer>
            </form>
        </field>
    </record>

    <record id="sale_subscription_change_wizard_action" model="ir.actions.act_window">
        <field name="name">Change the Subscription</field>
        <field name="res_model">sale.subscription.change.wizard</field>
        <field name="view_mode">form</field>
        <field name="target">new</field>
    </record>
</odoo>

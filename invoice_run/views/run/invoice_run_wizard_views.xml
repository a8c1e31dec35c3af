<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_run_wizard_form" model="ir.ui.view">
        <field name="name">invoice.run.wizard.form</field>
        <field name="model">invoice.run.wizard</field>
        <field name="arch" type="xml">
            <form>
                <group>
                    <group string="Period">
                        <field name="date_start"/>
                        <field name="date_end"/>
                        <field name="invoice_date" placeholder="Today"/>
                        <field name="delivery" widget="radio"/>
                        <field name="category_id" options="{'no_create': True}"/>
                        <field name="company_id" groups="base.group_multi_company"/>
                    </group>
                    <group name="filters" string="Filters">
                        <field name="subscription_filter_id" options="{'no_create': True}"/>
                        <field name="order_filter_id" options="{'no_create': True}"/>
                        <field name="generic_filter_ids" widget="many2many_tags" options="{'no_create': True}"/>
                        <p class="text-muted" colspan="2">With no filter at all, every subscription that is due is billed.</p>
                    </group>
                </group>
                <footer>
                    <button name="action_run_now" type="object" string="Run Now" class="btn-primary"/>
                    <button name="action_preview" type="object" string="Preview"/>
                    <button special="cancel" string="Cancel"/>
                </footer>
            </form>
        </field>
    </record>

    <record id="invoice_run_wizard_action" model="ir.actions.act_window">
        <field name="name">New Run</field>
        <field name="res_model">invoice.run.wizard</field>
        <field name="view_mode">form</field>
        <field name="target">new</field>
    </record>
</odoo>

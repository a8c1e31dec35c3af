<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="price_rise_list" model="ir.ui.view">
        <field name="name">sale.subscription.price.rise.list</field>
        <field name="model">sale.subscription.price.rise</field>
        <field name="arch" type="xml">
            <list>
                <field name="name"/>
                <field name="date"/>
                <field name="percent" invisible="mode != 'percent'"/>
                <field name="price" invisible="mode != 'price'"/>
                <field name="company_id" groups="base.group_multi_company"/>
                <field name="failed_count"/>
                <field name="state" widget="badge" decoration-success="state == 'applied'"/>
            </list>
        </field>
    </record>

    <record id="price_rise_form" model="ir.ui.view">
        <field name="name">sale.subscription.price.rise.form</field>
        <field name="model">sale.subscription.price.rise</field>
        <field name="arch" type="xml">
            <form>
                <header>
                    <button name="action_preview" type="object" string="Preview" class="btn-primary"
                            invisible="state != 'draft'" groups="sales_team.group_sale_salesman"/>
                    <button name="action_apply" type="object" string="Apply" class="btn-primary"
                            invisible="state != 'previewed'" groups="sales_team.group_sale_salesman"/>
                    <button name="action_retry_failed" type="object" string="Retry Failed" class="btn-primary"
                            invisible="not failed_count or is_working" groups="sales_team.group_sale_salesman"/>
                    <field name="state" widget="statusbar"/>
                </header>
                <widget name="job_progress" invisible="not is_working"/>
                <sheet>
                    <h1><field name="name" class="w-100"/></h1>
                    <group>
                        <group>
                            <field name="mode" string="Prices Change" widget="radio" readonly="state == 'applied'"/>
                            <field name="percent" invisible="mode != 'percent'" readonly="state == 'applied'"/>
                            <field name="price" invisible="mode != 'price'" readonly="state == 'applied'"/>
                            <field name="product_ids" widget="many2many_tags" placeholder="Every line"
                                   required="mode == 'price'" readonly="state == 'applied'"/>
                        </group>
                        <group>
                            <field name="date" readonly="state == 'applied'"/>
                            <field name="proration" placeholder="As in each template" readonly="state == 'applied'"/>
                            <field name="mail_template_id" placeholder="No mail" readonly="state == 'applied'"/>
                            <field name="company_id" groups="base.group_multi_company" readonly="state == 'applied'"/>
                        </group>
                    </group>
                    <notebook>
                        <page name="results" string="Results" invisible="state == 'draft'" autofocus="1">
                            <field name="item_ids" readonly="1">
                                <list decoration-muted="state == 'skipped'" decoration-danger="state == 'failed'">
                                    <field name="subscription_id" widget="many2one"/>
                                    <field name="partner_id"/>
                                    <field name="currency_id" column_invisible="1"/>
                                    <field name="amount_before"/>
                                    <field name="amount_after"/>
                                    <field name="state" widget="badge" decoration-success="state == 'changed'"/>
                                    <field name="reason"/>
                                </list>
                            </field>
                        </page>
                        <page name="subscriptions" string="Subscriptions">
                            <field name="subscription_ids" readonly="state == 'applied'"/>
                        </page>
                    </notebook>
                </sheet>
            </form>
        </field>
    </record>

    <record id="price_rise_action" model="ir.actions.act_window">
        <field name="name">Price Rises</field>
        <field name="res_model">sale.subscription.price.rise</field>
        <field name="view_mode">list,form</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Change the prices of many subscriptions</p>
            <p>Or select them in their list, and choose “Raise Prices” under Actions.</p>
        </field>
    </record>

    <record id="price_rise_of_selection_action" model="ir.actions.act_window">
        <field name="name">Raise Prices</field>
        <field name="res_model">sale.subscription.price.rise</field>
        <field name="view_mode">form</field>
        <field name="context">{'default_subscription_ids': active_ids}</field>
        <field name="binding_model_id" ref="subscription_oca.model_sale_subscription"/>
        <field name="binding_view_types">list</field>
        <field name="group_ids" eval="[Command.link(ref('sales_team.group_sale_salesman'))]"/>
    </record>
</odoo>

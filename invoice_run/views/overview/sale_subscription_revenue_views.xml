<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="revenue_pivot" model="ir.ui.view">
        <field name="name">revenue.pivot</field>
        <field name="model">sale.subscription.revenue</field>
        <field name="arch" type="xml">
            <pivot>
                <field name="product_id" type="row"/>
                <field name="amount" type="measure"/>
            </pivot>
        </field>
    </record>

    <record id="revenue_graph" model="ir.ui.view">
        <field name="name">revenue.graph</field>
        <field name="model">sale.subscription.revenue</field>
        <field name="arch" type="xml">
            <graph>
                <field name="product_id"/>
                <field name="amount" type="measure"/>
            </graph>
        </field>
    </record>

    <record id="revenue_list" model="ir.ui.view">
        <field name="name">revenue.list</field>
        <field name="model">sale.subscription.revenue</field>
        <field name="arch" type="xml">
            <list>
                <field name="date"/>
                <field name="subscription_id" widget="many2one"/>
                <field name="partner_id"/>
                <field name="product_id"/>
                <field name="category_id" optional="hide"/>
                <field name="user_id" optional="hide"/>
                <field name="amount" sum="Total"/>
            </list>
        </field>
    </record>

    <record id="revenue_search" model="ir.ui.view">
        <field name="name">revenue.search</field>
        <field name="model">sale.subscription.revenue</field>
        <field name="arch" type="xml">
            <search>
                <field name="partner_id"/>
                <field name="product_id"/>
                <filter name="today" string="Today" domain="[('is_today', '=', True)]"/>
                <group>
                    <filter name="by_product" string="Product" context="{'group_by': 'product_id'}"/>
                    <filter name="by_category" string="Category" context="{'group_by': 'category_id'}"/>
                    <filter name="by_user" string="Salesperson" context="{'group_by': 'user_id'}"/>
                    <filter name="by_customer" string="Customer" context="{'group_by': 'partner_id'}"/>
                    <filter name="by_month" string="Month" context="{'group_by': 'date:month'}"/>
                </group>
            </search>
        </field>
    </record>

    <record id="revenue_action" model="ir.actions.act_window">
        <field name="name">Recurring Revenue</field>
        <field name="res_model">sale.subscription.revenue</field>
        <field name="view_mode">pivot,graph,list</field>
        <field name="context">{'search_default_today': True}</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">No recurring revenue on this day</p>
            <p>It comes from the lines of running subscriptions.</p>
        </field>
    </record>
</odoo>

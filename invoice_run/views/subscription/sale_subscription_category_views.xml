<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="sale_subscription_category_list" model="ir.ui.view">
        <field name="name">sale.subscription.category.list</field>
        <field name="model">sale.subscription.category</field>
        <field name="arch" type="xml">
            <list editable="bottom">
                <field name="name"/>
            </list>
        </field>
    </record>

    <record id="sale_subscription_category_action" model="ir.actions.act_window">
        <field name="name">Subscription Categories</field>
        <field name="res_model">sale.subscription.category</field>
        <field name="view_mode">list</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Create a category</p>
            <p>A payment batch collects the direct debits of one category.</p>
        </field>
    </record>
</odoo>

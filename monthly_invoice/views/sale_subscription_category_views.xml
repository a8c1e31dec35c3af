<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="sale_subscription_category_list" model="ir.ui.view">
        <field name="name">sale.subscription.category.list</field>
        <field name="model">sale.subscription.category</field>
        <field name="inherit_id" ref="invoice_run.sale_subscription_category_list"/>
        <field name="arch" type="xml">
            <field name="name" position="after">
                <field name="include_small_invoices" width="240px"/>
                <field name="include_other_subscriptions" width="240px"/>
                <field name="prepare_batches" width="220px"/>
                <field name="batch_day" invisible="not prepare_batches"/>
                <field name="batch_takes_all" invisible="not prepare_batches" width="160px"/>
            </field>
        </field>
    </record>
</odoo>

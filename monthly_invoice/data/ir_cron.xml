<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="cron_prepare_batches" model="ir.cron">
        <field name="name">Billing: prepare payment batches</field>
        <field name="model_id" ref="invoice_run.model_sale_subscription_category"/>
        <field name="state">code</field>
        <field name="code">model._cron_prepare_batches()</field>
        <field name="user_id" ref="base.user_root"/>
        <field name="interval_number">1</field>
        <field name="interval_type">days</field>
    </record>
</odoo>

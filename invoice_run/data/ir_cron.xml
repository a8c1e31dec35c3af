<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <!-- Triggered when a job starts; the interval picks up work after a kill. -->
    <record id="cron_chunked_jobs" model="ir.cron">
        <field name="name">Billing: work on runs and batches</field>
        <field name="model_id" ref="model_chunked_job"/>
        <field name="state">code</field>
        <field name="code">model._cron_work()</field>
        <field name="user_id" ref="base.user_root"/>
        <field name="interval_number">5</field>
        <field name="interval_type">minutes</field>
    </record>

    <!-- Triggered at each schedule's hour; the interval picks up retries. -->
    <record id="cron_schedules" model="ir.cron">
        <field name="name">Billing: execute invoice schedules</field>
        <field name="model_id" ref="model_invoice_schedule"/>
        <field name="state">code</field>
        <field name="code">model._cron_execute()</field>
        <field name="user_id" ref="base.user_root"/>
        <field name="interval_number">5</field>
        <field name="interval_type">minutes</field>
    </record>

    <record id="cron_check_billing" model="ir.cron">
        <field name="name">Billing: weekly check</field>
        <field name="model_id" ref="model_billing_indicator"/>
        <field name="state">code</field>
        <field name="code">model._cron_check_billing()</field>
        <field name="user_id" ref="base.user_root"/>
        <field name="interval_number">1</field>
        <field name="interval_type">weeks</field>
    </record>
</odoo>

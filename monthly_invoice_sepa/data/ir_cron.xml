<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="cron_give_notice" model="ir.cron">
        <field name="name">Billing: give notice of SEPA debits</field>
        <field name="model_id" ref="monthly_invoice.model_direct_debit_batch"/>
        <field name="state">code</field>
        <field name="code">model._cron_give_notice()</field>
        <field name="interval_number">1</field>
        <field name="interval_type">days</field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="cron_create_invoices" model="ir.cron">
        <field name="name">Billing: invoice recurring profiles</field>
        <field name="model_id" ref="model_invoice_recurring_profile"/>
        <field name="state">code</field>
        <field name="code">model._cron_create_invoices()</field>
        <field name="user_id" ref="base.user_root"/>
        <field name="interval_number">1</field>
        <field name="interval_type">days</field>
        <!-- The next 09:00 UTC. -->
        <field name="nextcall" eval="(DateTime.now() + timedelta(hours=15)).strftime('%Y-%m-%d 09:00:00')"/>
    </record>
</odoo>

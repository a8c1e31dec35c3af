<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="activity_schedule_failed" model="mail.activity.type">
        <field name="name">Billing failed</field>
        <field name="summary">An execution of this schedule failed</field>
        <field name="res_model">invoice.schedule</field>
        <field name="icon">fa-warning</field>
        <field name="decoration_type">danger</field>
    </record>

    <record id="activity_check_billing" model="mail.activity.type">
        <field name="name">Check billing</field>
        <field name="res_model">billing.indicator</field>
        <field name="icon">fa-stethoscope</field>
        <field name="decoration_type">warning</field>
    </record>

    <record id="activity_invoiced_past_end" model="mail.activity.type">
        <field name="name">Invoiced past the end</field>
        <field name="summary">Credit the unused days, or say that they are owed</field>
        <field name="res_model">sale.subscription</field>
        <field name="icon">fa-warning</field>
        <field name="decoration_type">warning</field>
    </record>
</odoo>

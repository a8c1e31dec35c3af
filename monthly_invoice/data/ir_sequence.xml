<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="batch_sequence" model="ir.sequence">
        <field name="name">Payment batches</field>
        <field name="code">direct.debit.batch</field>
        <field name="prefix">DD/%(year)s/</field>
        <field name="padding">4</field>
        <field name="company_id" eval="False"/>
    </record>
</odoo>

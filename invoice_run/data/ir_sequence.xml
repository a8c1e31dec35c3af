<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="invoice_run_sequence" model="ir.sequence">
        <field name="name">Invoice runs</field>
        <field name="code">invoice.run</field>
        <field name="prefix">RUN/%(year)s/</field>
        <field name="padding">4</field>
        <field name="company_id" eval="False"/>
    </record>
</odoo>

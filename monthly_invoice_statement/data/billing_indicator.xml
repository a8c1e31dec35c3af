<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="indicator_lines_to_match" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">50</field>
        <field name="sequence">55</field>
        <field name="name">Statement lines to match</field>
        <field name="description">They look like a batch's, but do not fit for certain.</field>
        <field name="action_id" ref="statement_line_action"/>
        <field name="domain">[('is_reconciled', '=', False), ('debit_note', '!=', False)]</field>
    </record>

    <record id="indicator_late_money" model="billing.indicator">
        <field name="section">check</field>
        <field name="urgency">82</field>
        <field name="sequence">46</field>
        <field name="name">Batches whose money is five banking days late</field>
        <field name="description">Import the statement. If the money is not on it, ask the bank.</field>
        <field name="action_id" ref="monthly_invoice.direct_debit_batch_action"/>
        <field name="finder">late_money</field>
    </record>
</odoo>

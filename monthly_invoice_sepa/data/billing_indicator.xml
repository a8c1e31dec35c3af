<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="indicator_returned" model="billing.indicator">
        <field name="section">cash</field>
        <field name="sequence">40</field>
        <field name="name">Returned</field>
        <field name="description">By the bank, over the last twelve months.</field>
        <field name="action_id" ref="monthly_invoice.direct_debit_collection_analysis_action"/>
        <field name="domain">[('state', '=', 'returned'), ('date', '>', 'today -1y')]</field>
        <field name="amount_field">amount_company</field>
    </record>

    <record id="indicator_files_to_send" model="billing.indicator">
        <field name="section">next</field>
        <field name="urgency">100</field>
        <field name="sequence">60</field>
        <field name="name">Files to send to the bank</field>
        <field name="description">Executed, and not yet marked as sent.</field>
        <field name="action_id" ref="monthly_invoice.direct_debit_batch_action"/>
        <field name="domain">[('state', '=', 'executed'), ('sepa_file_id', '!=', False), ('sent_on', '=', False)]</field>
    </record>

    <record id="indicator_waiting_returns" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">84</field>
        <field name="sequence">50</field>
        <field name="name">Returns to match</field>
        <field name="description">They wait for a person.</field>
        <field name="action_id" ref="payment_return_action"/>
        <field name="domain">[('state', 'in', ['draft', 'imported'])]</field>
    </record>

    <record id="indicator_held_mandates" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">64</field>
        <field name="sequence">60</field>
        <field name="name">Held mandates</field>
        <field name="description">Their debits wait until they are mended.</field>
        <field name="action_id" ref="account_payment_mandate.mandate_action"/>
        <field name="domain">[('hold_reason', '!=', False), ('state', '=', 'valid')]</field>
    </record>

    <record id="indicator_stopped_debits" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">66</field>
        <field name="sequence">70</field>
        <field name="name">Returned debits to decide on</field>
        <field name="description">They are not retried by themselves.</field>
        <field name="action_id" ref="monthly_invoice.direct_debit_action"/>
        <field name="domain">[('is_stopped', '=', True), ('state', '!=', 'paid')]</field>
        <field name="amount_field">amount_open_company</field>
    </record>
</odoo>

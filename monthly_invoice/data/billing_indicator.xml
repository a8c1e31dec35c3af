<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="indicator_expected" model="billing.indicator">
        <field name="section">cash</field>
        <field name="sequence">10</field>
        <field name="name">Cash expected</field>
        <field name="description">Open debits, by month.</field>
        <field name="action_id" ref="direct_debit_analysis_action"/>
        <field name="domain">[('state', '!=', 'paid'), ('move_state', '=', 'posted')]</field>
        <field name="amount_field">amount_open_company</field>
    </record>

    <record id="indicator_overdue" model="billing.indicator">
        <field name="section">cash</field>
        <field name="sequence">20</field>
        <field name="name">Overdue debits</field>
        <field name="description">Still open after their date.</field>
        <field name="action_id" ref="direct_debit_action"/>
        <field name="domain">[('state', '!=', 'paid'), ('move_state', '=', 'posted'), ('date', '&lt;', 'today')]</field>
        <field name="amount_field">amount_open_company</field>
    </record>

    <record id="indicator_collected" model="billing.indicator">
        <field name="section">cash</field>
        <field name="sequence">30</field>
        <field name="name">Collected</field>
        <field name="description">By batches, over the last twelve months.</field>
        <field name="action_id" ref="direct_debit_collection_analysis_action"/>
        <field name="domain">[('state', '=', 'collected'), ('date', '>', 'today -1y')]</field>
        <field name="amount_field">amount_company</field>
    </record>

    <record id="indicator_new_batches" model="billing.indicator">
        <field name="section">next</field>
        <field name="sequence">50</field>
        <field name="name">Batches to execute</field>
        <field name="description">Review each, then execute it.</field>
        <field name="action_id" ref="direct_debit_batch_action"/>
        <field name="domain">[('state', '=', 'new')]</field>
    </record>

    <record id="indicator_failed_collections" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="sequence">40</field>
        <field name="name">Debits that failed</field>
        <field name="description">Mend the cause, then retry.</field>
        <field name="action_id" ref="direct_debit_collection_action"/>
        <field name="domain">[('state', '=', 'failed'), ('debit_id.state', '!=', 'paid'), ('debit_id.collection_id', '=', False)]</field>
        <field name="amount_field">amount_company</field>
    </record>

    <record id="indicator_not_adding_up" model="billing.indicator">
        <field name="section">check</field>
        <field name="sequence">30</field>
        <field name="name">Debits that do not add up to their invoice</field>
        <field name="description">Use Regenerate in the tab Direct Debit.</field>
        <field name="action_id" ref="account.action_move_out_invoice_type"/>
        <field name="finder">debits_not_adding_up</field>
    </record>

    <record id="indicator_not_taken" model="billing.indicator">
        <field name="section">check</field>
        <field name="sequence">40</field>
        <field name="name">Due debits that no batch has taken</field>
        <field name="description">Make a batch whose dates include them; it says what it leaves out.</field>
        <field name="action_id" ref="direct_debit_action"/>
        <field name="domain">[('state', '!=', 'paid'), ('move_state', '=', 'posted'), ('date', '&lt;', 'today'), ('collection_id', '=', False)]</field>
        <field name="amount_field">amount_open_company</field>
    </record>
</odoo>

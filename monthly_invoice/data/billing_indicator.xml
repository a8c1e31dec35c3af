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
        <field name="name">Received</field>
        <field name="description">By batches, over the last twelve months.</field>
        <field name="action_id" ref="direct_debit_collection_analysis_action"/>
        <field name="domain">[('status', '=', 'received'), ('date', '>', 'today -1y')]</field>
        <field name="amount_field">amount_company</field>
    </record>

    <record id="indicator_new_batches" model="billing.indicator">
        <field name="section">next</field>
        <field name="urgency">70</field>
        <field name="sequence">50</field>
        <field name="name">Batches to execute</field>
        <field name="description">Review each, then execute it.</field>
        <field name="action_id" ref="direct_debit_batch_action"/>
        <field name="domain">[('state', '=', 'new')]</field>
    </record>

    <record id="indicator_failed_collections" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">95</field>
        <field name="sequence">40</field>
        <field name="name">Debits that failed</field>
        <field name="description">Mend the cause, then retry.</field>
        <field name="action_id" ref="direct_debit_collection_action"/>
        <field name="domain">[('state', '=', 'failed'), ('debit_id.state', '!=', 'paid'), ('debit_id.collection_id', '=', False)]</field>
        <field name="amount_field">amount_company</field>
    </record>

    <record id="indicator_held" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">68</field>
        <field name="sequence">45</field>
        <field name="name">Held debits that are due within 30 days</field>
        <field name="description">No batch takes them. Each says what it waits for.</field>
        <field name="action_id" ref="direct_debit_action"/>
        <field name="domain">[('state', '!=', 'paid'), ('date', '>=', 'today'), ('date', '&lt;=', 'today +30d'), ('status', '=', 'held')]</field>
        <field name="amount_field">amount_open_company</field>
    </record>

    <record id="indicator_not_adding_up" model="billing.indicator">
        <field name="section">check</field>
        <field name="urgency">88</field>
        <field name="sequence">30</field>
        <field name="name">Debits that do not add up to their invoice</field>
        <field name="description">Use Regenerate in the tab Direct Debit.</field>
        <field name="action_id" ref="account.action_move_out_invoice_type"/>
        <field name="finder">debits_not_adding_up</field>
    </record>

    <record id="indicator_not_taken" model="billing.indicator">
        <field name="section">check</field>
        <field name="urgency">78</field>
        <field name="sequence">40</field>
        <field name="name">Due debits that no batch has taken</field>
        <field name="description">Make a batch whose dates include them; it says what it leaves out.</field>
        <field name="action_id" ref="direct_debit_action"/>
        <field name="domain">[('state', '!=', 'paid'), ('move_state', '=', 'posted'), ('date', '&lt;', 'today'), ('collection_id', '=', False)]</field>
        <field name="amount_field">amount_open_company</field>
    </record>

    <record id="indicator_open_after_batch" model="billing.indicator">
        <field name="section">check</field>
        <field name="urgency">56</field>
        <field name="sequence">41</field>
        <field name="name">Debits that are still open after their batch</field>
        <field name="description">A payment or a credit note was undone. No batch takes the rest: ask the customer for it.</field>
        <field name="action_id" ref="direct_debit_action"/>
        <field name="domain">[('state', '!=', 'paid'), ('collection_id.state', '=', 'collected')]</field>
        <field name="amount_field">amount_open_company</field>
    </record>

    <record id="indicator_long_held" model="billing.indicator">
        <field name="section">check</field>
        <field name="urgency">54</field>
        <field name="sequence">42</field>
        <field name="name">Debits that have waited seven days for an online payment</field>
        <field name="description">Ask the provider; if it will not be completed, release the debits.</field>
        <field name="action_id" ref="direct_debit_action"/>
        <field name="domain">[('state', '!=', 'paid')]</field>
        <field name="finder">long_held</field>
        <field name="amount_field">amount_open_company</field>
    </record>

    <record id="indicator_paid_without_entry" model="billing.indicator">
        <field name="section">check</field>
        <field name="urgency">86</field>
        <field name="sequence">44</field>
        <field name="name">Invoices with a payment that has no journal entry</field>
        <field name="description">No batch collects that amount, but the books show it as owed. Cancel the payment and enter it again.</field>
        <field name="action_id" ref="account.action_move_out_invoice_type"/>
        <field name="finder">paid_without_entry</field>
    </record>
</odoo>

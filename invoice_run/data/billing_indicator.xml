<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="indicator_due_subscriptions" model="billing.indicator">
        <field name="section">next</field>
        <field name="sequence">10</field>
        <field name="name">Subscriptions to bill</field>
        <field name="description">Their next invoice date is within 30 days.</field>
        <field name="action_id" ref="subscription_oca.sale_subscription_action"/>
        <field name="domain">[('in_progress', '=', True), ('is_paused', '=', False), ('recurring_next_date', '&lt;=', 'today +30d')]</field>
    </record>

    <record id="indicator_next_schedules" model="billing.indicator">
        <field name="section">next</field>
        <field name="sequence">20</field>
        <field name="name">Schedules to run</field>
        <field name="description">Their next execution is within 30 days.</field>
        <field name="action_id" ref="invoice_schedule_action"/>
        <field name="domain">[('next_execution', '&lt;', 'today +31d')]</field>
    </record>

    <record id="indicator_drafts" model="billing.indicator">
        <field name="section">next</field>
        <field name="urgency">40</field>
        <field name="sequence">40</field>
        <field name="name">Drafts to post</field>
        <field name="description">Made by a run, and left in draft.</field>
        <field name="action_id" ref="account.action_move_out_invoice_type"/>
        <field name="domain">[('state', '=', 'draft'), ('invoice_run_item_ids', '!=', False)]</field>
        <field name="amount_field">amount_total_signed</field>
    </record>

    <record id="indicator_failed_items" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">92</field>
        <field name="sequence">10</field>
        <field name="name">Invoices that failed</field>
        <field name="description">Mend the cause, then retry.</field>
        <field name="action_id" ref="invoice_run_item_action"/>
        <field name="domain">[('state', '=', 'failed')]</field>
    </record>

    <record id="indicator_not_sent" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">60</field>
        <field name="sequence">15</field>
        <field name="name">Invoices not sent</field>
        <field name="description">Mend the cause, then retry.</field>
        <field name="action_id" ref="invoice_run_item_action"/>
        <field name="domain">[('send_state', '=', 'failed')]</field>
    </record>

    <record id="indicator_invoiced_past_end" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">62</field>
        <field name="sequence">17</field>
        <field name="name">Subscriptions invoiced past their end</field>
        <field name="description">Credit the unused days, or say that they are owed.</field>
        <field name="action_id" ref="subscription_oca.sale_subscription_action"/>
        <field name="domain">[('unsettled_after', '!=', False)]</field>
    </record>

    <record id="indicator_open_credits" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">42</field>
        <field name="sequence">18</field>
        <field name="name">Open credit notes of subscriptions</field>
        <field name="description">Refund them, or set them against an invoice.</field>
        <field name="action_id" ref="account.action_move_out_refund_type"/>
        <field name="domain">[('subscription_id', '!=', False), ('move_type', '=', 'out_refund'), ('state', '=', 'posted'), ('payment_state', 'in', ['not_paid', 'partial'])]</field>
        <field name="amount_field">amount_residual_signed</field>
    </record>

    <record id="indicator_failed_schedules" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">90</field>
        <field name="sequence">20</field>
        <field name="name">Schedules that failed</field>
        <field name="description">They are retried until they succeed.</field>
        <field name="action_id" ref="invoice_schedule_action"/>
        <field name="domain">[('execution_ids', 'any', [('state', '=', 'error')])]</field>
    </record>

    <record id="indicator_remarks" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">10</field>
        <field name="sequence">30</field>
        <field name="name">Open invoices with a remark</field>
        <field name="description">For instance, the customer has no email address.</field>
        <field name="action_id" ref="invoice_run_item_action"/>
        <field name="domain">[('state', '=', 'billed'), ('reason', '!=', False), ('move_id.state', '=', 'posted'), ('move_id.amount_residual', '!=', 0)]</field>
    </record>

    <record id="indicator_paused" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="sequence">90</field>
        <field name="name">Paused subscriptions</field>
        <field name="description">Nothing is billed until they resume.</field>
        <field name="action_id" ref="subscription_oca.sale_subscription_action"/>
        <field name="domain">[('is_paused', '=', True)]</field>
    </record>

    <record id="indicator_unbilled_periods" model="billing.indicator">
        <field name="section">check</field>
        <field name="urgency">80</field>
        <field name="sequence">10</field>
        <field name="name">Subscriptions with an unbilled past period</field>
        <field name="description">Use Generate Invoice on each, or skip the period.</field>
        <field name="action_id" ref="subscription_oca.sale_subscription_action"/>
        <field name="finder">unbilled_periods</field>
    </record>

    <record id="indicator_invoiced_drafts" model="billing.indicator">
        <field name="section">check</field>
        <field name="urgency">35</field>
        <field name="sequence">15</field>
        <field name="name">Draft subscriptions that have invoices</field>
        <field name="description">They are not billed again until you start them. Or close them.</field>
        <field name="action_id" ref="subscription_oca.sale_subscription_action"/>
        <field name="domain">[('in_progress', '=', False), ('stage_id', 'not any', [('type', 'in', ['pre', 'post'])]), ('invoice_ids', 'any', [('state', '!=', 'cancel')])]</field>
    </record>

    <record id="indicator_billed_twice" model="billing.indicator">
        <field name="section">check</field>
        <field name="urgency">98</field>
        <field name="sequence">20</field>
        <field name="name">Periods billed twice</field>
        <field name="description">Cancel or credit one invoice of each pair.</field>
        <field name="action_id" ref="account.action_move_out_invoice_type"/>
        <field name="finder">billed_twice</field>
    </record>
</odoo>

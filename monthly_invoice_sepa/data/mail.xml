<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="activity_returned_debit" model="mail.activity.type">
        <field name="name">Returned Debit</field>
        <field name="icon">fa-reply</field>
    </record>

    <record id="mail_template_return" model="mail.template">
        <field name="name">Direct Debits: Returned by the Bank</field>
        <field name="description">Sent for a returned debit, where the policy of its reason says so</field>
        <field name="model_id" ref="monthly_invoice.model_direct_debit_collection"/>
        <field name="subject">Your direct debit for {{ object.move_id.name }} was not paid</field>
        <field name="email_from">{{ object.company_id.email_formatted or user.email_formatted }}</field>
        <field name="use_default_to" eval="False"/>
        <field name="lang">{{ object._recipient().lang }}</field>
        <field name="auto_delete" eval="False"/>
        <field name="body_html" type="html">
<div>
    <p>Dear <t t-out="object.partner_id.name"/>,</p>
    <p>
        Your bank has returned our direct debit of <t t-out="format_amount(object.amount, object.currency_id)"/>
        for the invoice <t t-out="object.move_id.name"/>.
    </p>
    <p>Its reason: <t t-out="object.return_line_id.reason_id.name"/>.</p>
    <p t-if="ctx.get('outcome') == 'retry'">
        We will debit your account again on or after <t t-out="format_date(object.debit_id.retry_date)"/>.
        Please make sure that it can be paid.
    </p>
    <p t-elif="ctx.get('outcome') == 'hold'">
        We cannot debit this account for now. Please contact us to give us another account or a new mandate.
    </p>
    <p t-else="">The amount is still due. Please contact us to settle it.</p>
    <p t-out="object.company_id.name"/>
</div>
        </field>
    </record>
</odoo>

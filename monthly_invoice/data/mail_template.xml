<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="mail_template_notice" model="mail.template">
        <field name="name">Direct Debits: Notice to the Customer</field>
        <field name="description">Sent by “Send to customers” on a payment batch</field>
        <field name="model_id" ref="model_direct_debit_notice"/>
        <field name="subject">Your direct debits with {{ object.company_id.name }}</field>
        <field name="email_from">{{ object.company_id.email_formatted or user.email_formatted }}</field>
        <field name="use_default_to" eval="False"/>
        <field name="partner_to">{{ object.partner_id.id }}</field>
        <field name="lang">{{ object.partner_id.lang }}</field>
        <field name="auto_delete" eval="False"/>
        <field name="body_html" type="html">
<div>
    <p>Dear <t t-out="object.partner_id.name or object.partner_id.commercial_partner_id.name"/>,</p>
    <p>We are collecting these amounts from your account by direct debit.</p>
    <table cellpadding="6" style="border-collapse: collapse;">
        <tr style="border-bottom: 1px solid #999;">
            <th align="left">Invoice</th>
            <th align="left">Date</th>
            <th align="right">Amount</th>
        </tr>
        <tr t-foreach="object.collection_ids" t-as="line">
            <td t-out="line.move_id.name"/>
            <td t-out="format_date(line.payment_id.date)"/>
            <td align="right" t-out="format_amount(line.amount, line.currency_id)"/>
        </tr>
    </table>
    <p t-foreach="object._details()" t-as="detail" t-out="detail"/>
    <p>You have nothing to do.</p>
    <p t-out="object.company_id.name"/>
</div>
        </field>
    </record>
</odoo>

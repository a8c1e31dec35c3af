<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="mail_template_renewal" model="mail.template">
        <field name="name">Subscription: Reminder Before Renewal</field>
        <field name="model_id" ref="subscription_oca.model_sale_subscription"/>
        <field name="subject">Your subscription with {{ object.company_id.name }} renews soon</field>
        <field name="email_from">{{ object.company_id.email_formatted or user.email_formatted }}</field>
        <field name="body_html" type="html">
<div>
    <p>Dear <t t-out="object.partner_id.name"/>,</p>
    <p>Your subscription <t t-out="object.name"/> runs until <t t-out="format_date(object.term_end)"/>, and then renews by itself.</p>
    <p style="border: 1px solid #999; padding: 8px;">If you do not want it to renew, tell us by <b t-out="format_date(object.notice_date)"/>.</p>
    <p t-out="object.company_id.name"/>
</div>
        </field>
    </record>

    <record id="mail_template_price_rise" model="mail.template">
        <field name="name">Subscription: New Price</field>
        <field name="model_id" ref="model_sale_subscription_price_rise_item"/>
        <field name="subject">A new price for your subscription with {{ object.company_id.name }}</field>
        <field name="email_from">{{ object.company_id.email_formatted or user.email_formatted }}</field>
        <field name="body_html" type="html">
<div>
    <p>Dear <t t-out="object.partner_id.name"/>,</p>
    <p>From <t t-out="format_date(object.rise_id.date)"/>, your subscription <t t-out="object.subscription_id.name"/> costs <b t-out="format_amount(object.amount_after, object.currency_id)"/> a period without tax, in place of <t t-out="format_amount(object.amount_before, object.currency_id)"/>.</p>
    <p t-out="object.company_id.name"/>
</div>
        </field>
    </record>
</odoo>

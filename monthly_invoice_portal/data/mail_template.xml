<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="mail_template_request" model="mail.template">
        <field name="name">Mandate: Please Sign</field>
        <field name="model_id" ref="model_direct_debit_mandate_request"/>
        <field name="subject">Please sign your direct debit mandate for {{ object.company_id.name }}</field>
        <field name="email_from">{{ object.company_id.email_formatted or user.email_formatted }}</field>
        <field name="lang">{{ object.partner_id.lang }}</field>
        <field name="body_html" type="html">
<div>
    <p>Dear <t t-out="object.partner_id.name"/>,</p>
    <p>To pay by direct debit, please sign your mandate online. You only need your IBAN.</p>
    <p><a t-att-href="ctx.get('mandate_link')">Sign the mandate</a></p>
    <p>The link is yours alone, and works until <t t-out="format_date(object.expires_on)"/>.</p>
    <p t-out="object.company_id.name"/>
</div>
        </field>
    </record>

    <record id="mail_template_signed" model="mail.template">
        <field name="name">Mandate: Signed Copy</field>
        <field name="model_id" ref="model_direct_debit_mandate_request"/>
        <field name="subject">Your direct debit mandate {{ object.reference }}</field>
        <field name="email_from">{{ object.company_id.email_formatted or user.email_formatted }}</field>
        <field name="lang">{{ object.partner_id.lang }}</field>
        <field name="body_html" type="html">
<div>
    <p>Dear <t t-out="object.partner_id.name"/>,</p>
    <p>Thank you for signing. Your copy of the mandate is attached. If you did not sign it, tell us at once.</p>
    <p t-out="object.company_id.name"/>
</div>
        </field>
    </record>

    <record id="mail_template_refused" model="mail.template">
        <field name="name">Mandate: Not Used</field>
        <field name="model_id" ref="model_direct_debit_mandate_request"/>
        <field name="subject">Your direct debit mandate {{ object.reference }}</field>
        <field name="email_from">{{ object.company_id.email_formatted or user.email_formatted }}</field>
        <field name="lang">{{ object.partner_id.lang }}</field>
        <field name="body_html" type="html">
<div>
    <p>Dear <t t-out="object.partner_id.name"/>,</p>
    <p>We will not use the mandate <t t-out="object.reference"/> that you signed. You go on paying as before.</p>
    <p t-out="object.company_id.name"/>
</div>
        </field>
    </record>

    <record id="mail_template_notice" model="mail.template">
        <field name="name">Subscription: Notice Received</field>
        <field name="model_id" ref="subscription_oca.model_sale_subscription"/>
        <field name="subject">We have your notice for {{ object.code }}</field>
        <field name="email_from">{{ object.company_id.email_formatted or user.email_formatted }}</field>
        <field name="lang">{{ object.partner_id.lang }}</field>
        <field name="body_html" type="html">
<div>
    <p>Dear <t t-out="object.partner_id.name"/>,</p>
    <p>We have your notice. Your subscription <t t-out="object.code"/> ends on <b t-out="format_date(object.ended_on)"/>.</p>
    <p t-out="object.company_id.name"/>
</div>
        </field>
    </record>
</odoo>

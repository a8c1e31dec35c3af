<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <template id="report_invoice_document" inherit_id="account.report_invoice_document">
        <!-- A few debits stand under the total, and many beside it, where a year of them fits. -->
        <xpath expr="//div[@id='total']" position="after">
            <p t-if="o.direct_debit_text and not o.env['direct.debit.wording']._has_many_debits(o)" name="direct_debit_text"
               class="text-end mt-2" style="page-break-inside: avoid;" t-field="o.direct_debit_text"/>
        </xpath>
        <xpath expr="//div[@id='payment_term']/*[1]" position="before">
            <p t-if="o.env['direct.debit.wording']._has_many_debits(o)" name="many_direct_debits" class="small mt-3 mb-2"
               t-field="o.direct_debit_text"/>
        </xpath>
        <xpath expr="//t[@t-set='payments_vals']" position="after">
            <t t-set="payments_vals" t-value="o.env['direct.debit.wording']._payments_to_print(o, payments_vals)"/>
        </xpath>
        <xpath expr="//t[@t-if=&quot;payment_vals['is_refund']&quot;]" position="after">
            <t t-elif="payment_vals.get('is_awaited')">To be collected on </t>
            <t t-elif="payment_vals.get('is_sum')">Paid up to </t>
        </xpath>
        <!-- A customer who is debited is not asked for a transfer as well. -->
        <xpath expr="//p[@name='payment_communication']" position="attributes">
            <attribute name="t-if">not o.is_debited</attribute>
        </xpath>
    </template>

    <!-- In the invoice's mail, in place of the request for a transfer. -->
    <template id="mail_debited">
        <t t-if="object.amount_residual or object._awaited_collections()">
            It will be collected by direct debit:
        </t>
        <t t-else="">It has been paid by direct debit:</t>
        <t t-foreach="object.env['direct.debit.wording']._what_is_taken(object)" t-as="line"><br/><t t-out="line"/></t>
    </template>
</odoo>

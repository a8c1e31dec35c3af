<?xml version="1.0" encoding="utf-8"?>
<templates xml:space="preserve">
    <!-- account_payment_return makes this label English on every invoice, with an unformatted date. -->
    <t t-inherit="account.AccountPaymentField" t-inherit-mode="extension">
        <xpath expr="//i[@class='o_field_widget text-start o_payment_label']" position="replace">
            <i class="o_field_widget text-start o_payment_label">
                <t t-if="line.returned">Returned on </t>
                <t t-elif="line.is_refund">Reversed on </t>
                <t t-else="">Paid on </t>
                <t t-out="line.formattedDate"/>
            </i>
        </xpath>
    </t>
</templates>

<?xml version="1.0" encoding="utf-8"?>
<templates xml:space="preserve">
    <t t-inherit="account.AccountPaymentField" t-inherit-mode="extension">
        <xpath expr="//td[@t-if='!line.is_exchange']" position="before">
            <td t-if="line.is_awaited">
                <i class="o_field_widget o_payment_label">To be collected on <t t-out="line.formattedDate"/></i>
            </td>
        </xpath>
        <xpath expr="//td[@t-if='!line.is_exchange']" position="attributes">
            <attribute name="t-att-class">{'d-none': line.is_awaited}</attribute>
        </xpath>
    </t>
</templates>

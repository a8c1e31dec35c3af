<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <!-- The page's controller has checked that the visitor may see this invoice. -->
    <template id="portal_invoice_page" inherit_id="account.portal_invoice_page">
        <xpath expr="//div[@id='invoice_communication']" position="before">
            <t t-set="debits" t-value="invoice.sudo().direct_debit_ids"/>
            <section t-if="debits and invoice.state == 'posted'" id="direct_debits" class="mt-4">
                <h3 t-if="invoice.is_debited or debits.collection_id">Your direct debits</h3>
                <h3 t-else="">Your instalments</h3>
                <table class="table">
                    <thead>
                        <tr>
                            <th>Date</th>
                            <th class="text-end">Amount</th>
                            <th class="text-end">Status</th>
                        </tr>
                    </thead>
                    <tbody>
                        <tr t-foreach="debits" t-as="debit">
                            <td><span t-out="debit._expected_date()" t-options="{'widget': 'date'}"/></td>
                            <td class="text-end">
                                <span t-field="debit.amount"/>
                                <t t-set="rest" t-value="debit.collection_id.amount or debit.amount_open"/>
                                <div t-if="rest and rest != debit.amount" class="small text-muted">
                                    Of which by direct debit:
                                    <span t-out="rest" t-options="{'widget': 'monetary', 'display_currency': debit.currency_id}"/>
                                </div>
                            </td>
                            <td class="text-end">
                                <span t-out="debit.status_text"
                                      t-attf-class="badge rounded-pill text-wrap text-bg-{{ 'success' if debit.status in ('received', 'paid_otherwise') else 'light' }}"/>
                            </td>
                        </tr>
                    </tbody>
                </table>
            </section>
        </xpath>
        <xpath expr="//div[hasclass('o_portal_html_view')]" position="before">
            <div t-if="invoice.is_debited and (invoice.amount_residual or invoice._awaited_collections())"
                 id="is_debited" class="alert alert-info" role="status">
                This invoice will be collected by direct debit.
            </div>
        </xpath>
        <xpath expr="//div[span[@t-out='amount_paid']]" position="attributes">
            <attribute name="t-if" add="not invoice._awaited_collections()" separator=" and "/>
        </xpath>
    </template>

    <!-- Odoo calls an invoice paid as soon as its payments are booked, which a batch does ahead. -->
    <template id="portal_awaited_badge">
        <span class="badge rounded-pill text-wrap text-bg-info" t-out="invoice._awaited_collections()[0].status_text"/>
    </template>

    <template id="portal_invoice_page_badge" inherit_id="account_payment.portal_invoice_page_inherit_payment">
        <div name="invoice_paid_badge" position="before">
            <t t-set="is_awaited" t-value="invoice._awaited_collections()"/>
            <t t-if="is_awaited" t-call="monthly_invoice.portal_awaited_badge"/>
        </div>
        <div name="invoice_paid_badge" position="attributes">
            <attribute name="t-if" add="not is_awaited" separator=" and "/>
        </div>
    </template>

    <template id="portal_my_invoices" inherit_id="account.portal_my_invoices" priority="90">
        <xpath expr="//t[@name='invoice_status_posted']/span[1]" position="before">
            <t t-if="invoice._awaited_collections()" t-call="monthly_invoice.portal_awaited_badge"/>
        </xpath>
        <xpath expr="//t[@name='invoice_status_posted']/span[1]" position="attributes">
            <attribute name="t-if"/>
            <attribute name="t-elif">invoice.currency_id.is_zero(invoice.amount_residual)</attribute>
        </xpath>
        <xpath expr="//span[@name='invoice_status_waiting_for_payment']" position="before">
            <span t-elif="invoice.is_debited" class="badge rounded-pill text-bg-info">By direct debit</span>
        </xpath>
    </template>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <!-- The page's controller has checked that the visitor may see this invoice. -->
    <template id="portal_invoice_page" inherit_id="account.portal_invoice_page">
        <xpath expr="//div[@id='invoice_communication']" position="before">
            <t t-set="debits" t-value="invoice.sudo().direct_debit_ids"/>
            <section t-if="debits and invoice.state == 'posted'" id="direct_debits" class="mt-4">
                <h3>Your direct debits</h3>
                <table class="table">
                    <thead>
                        <tr>
                            <th>Date</th>
                            <th class="text-end">Amount</th>
                            <th class="text-end">Open</th>
                            <th class="text-end">Status</th>
                        </tr>
                    </thead>
                    <tbody>
                        <tr t-foreach="debits" t-as="debit">
                            <td><span t-field="debit.date"/></td>
                            <td class="text-end"><span t-field="debit.amount"/></td>
                            <td class="text-end"><span t-field="debit.amount_open"/></td>
                            <td class="text-end">
                                <span t-field="debit.state"
                                      t-attf-class="badge rounded-pill text-bg-{{ 'success' if debit.state == 'paid' else 'light' }}"/>
                            </td>
                        </tr>
                    </tbody>
                </table>
            </section>
        </xpath>
    </template>
</odoo>

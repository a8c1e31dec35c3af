<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <template id="portal_home" inherit_id="portal.portal_my_home">
        <xpath expr="//div[hasclass('o_portal_docs')]" position="before">
            <t t-set="portal_client_category_enable" t-value="True"/>
        </xpath>
        <div id="portal_client_category" position="inside">
            <t t-call="portal.portal_docs_entry">
                <t t-set="icon" t-value="'/account/static/src/img/bill.svg'"/>
                <t t-set="title">Subscriptions and Direct Debits</t>
                <t t-set="url" t-value="'/my/subscriptions'"/>
                <t t-set="text">What you pay, when, and from which account</t>
                <t t-set="placeholder_count" t-value="'debited_count'"/>
            </t>
        </div>
    </template>

    <template id="portal_breadcrumbs" inherit_id="portal.portal_breadcrumbs">
        <xpath expr="//ol[hasclass('o_portal_submenu')]" position="inside">
            <li t-if="page_name == 'subscriptions_and_debits'" class="breadcrumb-item active">
                <a href="/my/subscriptions">Subscriptions and Direct Debits</a>
            </li>
        </xpath>
    </template>

    <template id="subscriptions_page" name="Subscriptions and Direct Debits">
        <t t-call="portal.portal_layout">
            <div t-if="error" class="alert alert-warning" role="alert" t-out="error"/>
            <div t-foreach="returned" t-as="debit" class="alert alert-warning mt-3 mb-0" role="status">
                Your bank did not pay the debit of <t t-out="debit._describe()[0]"/>, for the invoice
                <a t-attf-href="/my/invoices/{{ debit.move_id.id }}" t-out="debit.move_id.name"/>.
            </div>
            <div class="row g-4 mt-0">
                <section id="subscriptions" class="col-lg-7">
                    <h2 class="h3">Your subscriptions</h2>
                    <p t-if="not subscriptions" class="text-muted">You have no running subscription.</p>
                    <div t-foreach="subscriptions" t-as="one" class="card mb-3">
                        <div class="card-body">
                            <div class="d-flex flex-wrap justify-content-between column-gap-3">
                                <h3 class="h5" t-out="one.code"/>
                                <span>
                                    <b t-field="one.amount_total"/>
                                    <t t-out="one.template_id._rhythm()"/>
                                </span>
                            </div>
                            <ul class="list-unstyled mb-2">
                                <li t-foreach="one.sale_subscription_line_ids.filtered(lambda line: line.phase != 'ended' and not line.display_type)" t-as="line">
                                    <t t-out="'%g' % line.product_uom_qty"/> × <t t-out="line._label()"/>
                                    <span t-if="line.phase == 'future'" class="text-muted">from <span t-field="line.date_start"/>, for <span t-field="line.price_total"/></span>
                                    <span t-if="line.date_end" class="text-muted">until <span t-field="line.date_end"/></span>
                                </li>
                            </ul>
                            <div class="d-flex flex-wrap align-items-baseline column-gap-3 text-muted">
                                <span t-if="one.is_paused">Paused</span>
                                <span t-elif="one.recurring_next_date">Next invoice on <span t-field="one.recurring_next_date"/></span>
                                <span t-if="one.served_until">Ends on <span t-field="one.served_until"/></span>
                                <a t-if="one._portal_last_day()" t-attf-href="/my/subscriptions/{{ one.id }}/notice" class="ms-auto">Give notice</a>
                            </div>
                        </div>
                    </div>
                </section>
                <div class="col-lg-5">
                    <section id="coming_debits">
                        <h2 class="h3">Coming debits</h2>
                        <p t-if="not debits" class="text-muted">No debit is planned.</p>
                        <table t-else="" class="table table-sm">
                            <tr t-foreach="debits" t-as="debit">
                                <td><span t-out="debit._collection_day()" t-options="{'widget': 'date'}"/></td>
                                <td><a t-attf-href="/my/invoices/{{ debit.move_id.id }}" t-out="debit.move_id.name"/></td>
                                <td class="text-end"><span t-out="debit._expected_amount()" t-options="{'widget': 'monetary', 'display_currency': debit.currency_id}"/></td>
                            </tr>
                        </table>
                    </section>
                    <section id="mandates" class="mt-4">
                        <h2 class="h3">Your mandates</h2>
                        <p t-if="not mandates and not requests" class="text-muted">You have signed no mandate.</p>
                        <div t-foreach="requests" t-as="asked" class="card card-body mb-3">
                            <t t-if="asked.state == 'signed'">
                                <b t-out="masked(asked.iban)"/>
                                <span class="text-muted">Signed on <span t-field="asked.signature_date"/>. <t t-out="asked.company_id.name"/> has yet to approve it.</span>
                            </t>
                            <t t-else="">
                                <span><t t-out="asked.company_id.name"/> asks you for a mandate.</span>
                                <a t-att-href="asked._path()">Sign the mandate</a>
                            </t>
                        </div>
                        <form t-foreach="mandates" t-as="mandate" method="post" t-attf-action="/my/mandates/{{ mandate.id }}/change" class="card card-body mb-3">
                            <input type="hidden" name="csrf_token" t-att-value="request.csrf_token()"/>
                            <b t-out="masked(mandate.partner_bank_id.sanitized_acc_number)"/>
                            <span class="text-muted"><t t-out="mandate.unique_mandate_reference"/>, signed on <span t-field="mandate.signature_date"/></span>
                            <span class="text-muted" t-out="mandate.company_id.name"/>
                            <span t-if="mandate.hold_reason" class="text-danger">We cannot debit this account. Please give us another.</span>
                            <button type="submit" class="btn btn-link p-0 align-self-start">Change the bank account</button>
                        </form>
                    </section>
                </div>
            </div>
        </t>
    </template>

    <template id="notice_page" name="Notice">
        <t t-call="portal.portal_layout">
            <form method="post" class="my-3">
                <input type="hidden" name="csrf_token" t-att-value="request.csrf_token()"/>
                <input type="hidden" name="shown_day" t-att-value="day"/>
                <h2 class="h3">Give notice</h2>
                <p>The subscription <b t-out="subscription.code"/> will end on <b t-out="day" t-options="{'widget': 'date'}"/>.</p>
                <p>You pay for the days until then. Later days that are invoiced already are credited.</p>
                <button type="submit" class="btn btn-primary">End the Subscription</button>
                <a href="/my/subscriptions" class="btn btn-link">Keep it</a>
            </form>
        </t>
    </template>
</odoo>

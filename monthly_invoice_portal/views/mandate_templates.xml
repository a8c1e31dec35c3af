<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <!-- The SEPA rulebooks prescribe the heading, the wording and the fields. -->
    <template id="mandate_terms">
        <t t-set="creditor" t-value="mandate.company_id"/>
        <h2 t-if="mandate.scheme == 'sepa_b2b'">SEPA Business-to-Business Direct Debit Mandate</h2>
        <h2 t-else="">SEPA Direct Debit Mandate</h2>
        <p>
            By signing this mandate form, you authorise (A) <b t-out="creditor.name"/> to send instructions to your bank to debit your account and (B) your bank to debit your account in accordance with the instructions from <b t-out="creditor.name"/>.
        </p>
        <p t-if="mandate.scheme == 'sepa_b2b'">
            This mandate is only intended for business-to-business transactions. You are not entitled to a refund from your bank after your account has been debited, but you are entitled to request your bank not to debit your account up until the day on which the payment is due.
        </p>
        <p t-else="">
            As part of your rights, you are entitled to a refund from your bank under the terms and conditions of your agreement with your bank. A refund must be claimed within 8 weeks starting from the date on which your account was debited. Your rights are explained in a statement that you can obtain from your bank.
        </p>
        <table class="table table-sm">
            <tr><th class="w-50">Mandate reference</th><td t-out="mandate.reference"/></tr>
            <tr><th>Type of payment</th><td>Recurrent</td></tr>
            <tr><th>Creditor identifier</th><td t-out="creditor._sepa_creditor()"/></tr>
            <tr>
                <th>Creditor</th>
                <td><div t-field="creditor.partner_id" t-options="{'widget': 'contact', 'fields': ['name', 'address'], 'no_marker': True}"/></td>
            </tr>
        </table>
    </template>

    <template id="mandate_document">
        <t t-call="web.html_container">
            <t t-foreach="docs" t-as="mandate">
                <t t-call="web.basic_layout">
                    <div class="page">
                        <t t-call="monthly_invoice_portal.mandate_terms"/>
                        <table class="table table-sm">
                            <tr><th class="w-50">Account holder</th><td t-out="mandate.holder"/></tr>
                            <tr>
                                <th>Address</th>
                                <td><t t-out="mandate.street"/><br/><t t-out="mandate.zip"/> <t t-out="mandate.city"/><br/><t t-out="mandate.country_id.name"/></td>
                            </tr>
                            <tr><th>IBAN</th><td t-out="mandate.iban"/></tr>
                            <tr t-if="mandate.bic"><th>BIC</th><td t-out="mandate.bic"/></tr>
                            <tr><th>Place</th><td t-out="mandate.place"/></tr>
                            <tr><th>Date</th><td><span t-field="mandate.signature_date"/></td></tr>
                            <tr>
                                <th>Signature</th>
                                <td><t t-out="mandate.signed_by"/><br/><img t-att-src="image_data_uri(mandate.signature)" style="max-width: 8cm" alt=""/></td>
                            </tr>
                        </table>
                        <p class="text-muted">Signed online at <t t-out="mandate.signed_on"/> UTC, from the address <t t-out="mandate.signed_from"/>.</p>
                    </div>
                </t>
            </t>
        </t>
    </template>

    <record id="mandate_report" model="ir.actions.report">
        <field name="name">Signed Mandate</field>
        <field name="model">direct.debit.mandate.request</field>
        <field name="report_name">monthly_invoice_portal.mandate_document</field>
    </record>

    <template id="signing_page" name="Mandate">
        <t t-call="portal.frontend_layout">
            <div class="container my-4" style="max-width: 46rem">
                <div t-if="mandate.state in ('signed', 'approved')" class="alert alert-success" role="status">
                    <h2 class="h4">Thank you</h2>
                    The mandate <b t-out="mandate.reference"/> is signed. We mail you a copy.
                </div>
                <div t-elif="not mandate._can_be_signed()" class="alert alert-warning" role="status">
                    This link no longer works. Please ask <b t-out="mandate.company_id.name"/> for a new one.
                </div>
                <form t-else="" method="post">
                    <input type="hidden" name="csrf_token" t-att-value="request.csrf_token()"/>
                    <div t-if="error" class="alert alert-danger" role="alert" t-out="error"/>
                    <t t-call="monthly_invoice_portal.mandate_terms"/>
                    <div class="row g-3">
                        <div class="col-12">
                            <label class="form-label" for="holder">Account holder</label>
                            <input class="form-control" id="holder" name="holder" maxlength="70" t-att-value="typed.get('holder')" required="required"/>
                        </div>
                        <div class="col-md-7">
                            <label class="form-label" for="iban">IBAN</label>
                            <input class="form-control" id="iban" name="iban" maxlength="70" t-att-value="typed.get('iban')" required="required" autocomplete="off"/>
                        </div>
                        <div class="col-md-5">
                            <label class="form-label" for="bic">BIC, for a bank outside the EEA</label>
                            <input class="form-control" id="bic" name="bic" maxlength="70" t-att-value="typed.get('bic')" autocomplete="off"/>
                        </div>
                        <div class="col-12">
                            <label class="form-label" for="street">Street and number</label>
                            <input class="form-control" id="street" name="street" maxlength="70" t-att-value="typed.get('street')" required="required"/>
                        </div>
                        <div class="col-4 col-md-3">
                            <label class="form-label" for="zip">Postcode</label>
                            <input class="form-control" id="zip" name="zip" maxlength="70" t-att-value="typed.get('zip')" autocomplete="postal-code"/>
                        </div>
                        <div class="col-8 col-md-5">
                            <label class="form-label" for="city">Town</label>
                            <input class="form-control" id="city" name="city" maxlength="70" t-att-value="typed.get('city')" required="required"/>
                        </div>
                        <div class="col-md-4">
                            <label class="form-label" for="country_id">Country</label>
                            <select class="form-select" id="country_id" name="country_id" required="required">
                                <option value=""/>
                                <option t-foreach="countries" t-as="country" t-att-value="country.id"
                                        t-att-selected="str(country.id) == str(typed.get('country_id'))" t-out="country.name"/>
                            </select>
                        </div>
                        <div class="col-7">
                            <label class="form-label" for="place">Place of signing</label>
                            <input class="form-control" id="place" name="place" maxlength="70" t-att-value="typed.get('place')" required="required"/>
                        </div>
                        <div class="col-5">
                            <div class="form-label">Date</div>
                            <div class="form-control-plaintext" t-out="mandate.company_id._billing_today()" t-options="{'widget': 'date'}"/>
                        </div>
                    </div>
                    <owl-component name="monthly_invoice_portal.signature" class="d-block mt-2"
                                   t-att-props="json.dumps({'name': typed.get('signed_by') or ''})"/>
                    <button type="submit" class="btn btn-primary btn-lg mt-3">Sign the Mandate</button>
                </form>
            </div>
        </t>
    </template>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <template id="report_invoice" inherit_id="account.report_invoice">
        <xpath expr="//t[@t-set='lang']" position="after">
            <t t-set="lang" t-value="o._profile_lang() or lang"/>
        </xpath>
    </template>

    <!-- Odoo's blocks are set anew rather than replaced: localisations inherit from them. -->
    <template id="report_invoice_document" inherit_id="account.report_invoice_document">
        <xpath expr="//t[@t-set='layout_document_title']" position="after">
            <t t-if="o.profile_title and o.move_type == 'out_invoice'">
                <t t-set="layout_document_title">
                    <span t-if="proforma">Proforma</span>
                    <span t-if="o.state == 'draft'">Draft</span>
                    <span t-if="o.state == 'cancel'">Cancelled</span>
                    <span t-field="o.profile_title"/>
                    <span t-if="o.name and o.name != '/'" t-field="o.name"/>
                </t>
            </t>
            <t t-if="o.profile_bill_to">
                <t t-set="address">
                    <address class="mb-0" name="profile_bill_to" t-field="o.profile_bill_to"/>
                    <div t-if="o.partner_id.vat and o.partner_id.vat not in o.profile_bill_to">
                        <t t-if="o.company_id.account_fiscal_country_id.vat_label"
                           t-out="o.company_id.account_fiscal_country_id.vat_label"/>
                        <t t-else="">Tax ID</t>: <span t-field="o.partner_id.vat"/>
                    </div>
                </t>
            </t>
            <!-- In the body, since the page's header has a fixed height. -->
            <t t-set="profile_company_info" t-value="o.profile_company_info"/>
            <t t-if="profile_company_info">
                <t t-set="profile_shipping"
                   t-value="str(information_block or '').strip() and o.partner_shipping_id"/>
                <t t-set="information_block">
                    <div name="profile_company_info" t-field="o.profile_company_info"/>
                    <div t-if="forced_vat">Tax ID: <span t-out="forced_vat"/></div>
                    <div t-if="profile_shipping">
                        <strong class="d-block mt-3">Shipping Address</strong>
                        <div t-field="o.partner_shipping_id"
                             t-options='{"widget": "contact", "fields": ["address", "name"], "no_marker": True}'/>
                    </div>
                </t>
            </t>
        </xpath>
        <xpath expr="//th[@name='th_discount']/span" position="attributes">
            <attribute name="t-if">not o.profile_discount_text</attribute>
        </xpath>
        <xpath expr="//th[@name='th_discount']" position="inside">
            <span t-if="o.profile_discount_text"><t t-out="o.profile_discount_text"/> %</span>
        </xpath>
        <xpath expr="//td[@name='td_taxes']" position="before">
            <t t-if="o.profile_tax_texts">
                <t t-set="taxes" t-value="', '.join(o._profile_tax_label(tax) for tax in line.tax_ids)"/>
            </t>
        </xpath>
        <xpath expr="//t[@t-call='account.document_tax_totals']" position="before">
            <t t-set="profile_discount" t-value="o._profile_discount()"/>
            <t t-if="profile_discount">
                <tr name="profile_subtotal">
                    <td>Subtotal</td>
                    <td class="text-end">
                        <span t-out="profile_discount['subtotal']"
                              t-options='{"widget": "monetary", "display_currency": o.currency_id}'/>
                    </td>
                </tr>
                <tr name="profile_discount">
                    <td>
                        <span t-if="o.profile_discount_text" t-field="o.profile_discount_text"/>
                        <span t-else="">Discount</span>
                    </td>
                    <td class="text-end">
                        <span t-out="-profile_discount['amount']"
                              t-options='{"widget": "monetary", "display_currency": o.currency_id}'/>
                    </td>
                </tr>
            </t>
        </xpath>
        <xpath expr="//t[@t-call='account.document_tax_totals']/t[@t-set='tax_totals']" position="attributes">
            <attribute name="t-value">o._profile_tax_totals()</attribute>
        </xpath>
        <xpath expr="//t[@t-call='account.document_tax_totals_company_currency_template']" position="before">
            <t t-set="tax_totals" t-value="o._profile_tax_totals()"/>
        </xpath>
        <xpath expr="//div[hasclass('invoice_main')]" position="inside">
            <div t-if="o.profile_footer" name="profile_footer" class="border-top pt-2 text-center"
                 style="clear: both; page-break-inside: avoid;" t-field="o.profile_footer"/>
        </xpath>
    </template>

    <template id="external_layout_standard" inherit_id="web.external_layout_standard">
        <xpath expr="//ul[@name='company_address_list']" position="attributes">
            <attribute name="t-if">not profile_company_info</attribute>
        </xpath>
    </template>

    <template id="external_layout_striped" inherit_id="web.external_layout_striped">
        <xpath expr="//ul[@name='company_address_list']" position="attributes">
            <attribute name="t-if">not profile_company_info</attribute>
        </xpath>
    </template>

    <template id="external_layout_boxed" inherit_id="web.external_layout_boxed">
        <xpath expr="//ul[@name='company_address_list']" position="attributes">
            <attribute name="t-if">not profile_company_info</attribute>
        </xpath>
    </template>

    <template id="external_layout_bold" inherit_id="web.external_layout_bold">
        <xpath expr="//ul[@name='company_address_list']" position="attributes">
            <attribute name="t-if">not profile_company_info</attribute>
        </xpath>
    </template>

    <template id="external_layout_folder" inherit_id="web.external_layout_folder">
        <xpath expr="//ul[@name='company_address_list']" position="attributes">
            <attribute name="t-if">not profile_company_info</attribute>
        </xpath>
    </template>

    <template id="external_layout_wave" inherit_id="web.external_layout_wave">
        <xpath expr="//ul[@name='company_address_list']" position="attributes">
            <attribute name="t-if">not profile_company_info</attribute>
        </xpath>
    </template>

    <template id="external_layout_bubble" inherit_id="web.external_layout_bubble">
        <xpath expr="//ul[@name='company_address_list']" position="attributes">
            <attribute name="t-if">not profile_company_info</attribute>
        </xpath>
    </template>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<templates>
    <t t-name="monthly_invoice_portal.MandateSignature">
        <div t-ref="frame" inert="inert">
            <NameAndSignature signature="signature" fontColor="'black'" displaySignatureRatio="4"/>
        </div>
        <input type="hidden" name="signed_by" t-att-value="signature.name"/>
        <input type="hidden" name="signature" t-ref="image"/>
    </t>
</templates>

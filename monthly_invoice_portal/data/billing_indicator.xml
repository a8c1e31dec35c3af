<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="indicator_mandates_to_approve" model="billing.indicator">
        <field name="section">next</field>
        <field name="urgency">72</field>
        <field name="sequence">45</field>
        <field name="name">Signed mandates to approve</field>
        <field name="description">They are not used until you approve them.</field>
        <field name="action_id" ref="mandate_request_action"/>
        <field name="domain">[('state', '=', 'signed')]</field>
    </record>

    <record id="indicator_expired_links" model="billing.indicator">
        <field name="section">trouble</field>
        <field name="urgency">30</field>
        <field name="sequence">75</field>
        <field name="name">Mandate links that expired unsigned</field>
        <field name="description">Ask again, or cancel them.</field>
        <field name="action_id" ref="mandate_request_action"/>
        <field name="domain">[('state', '=', 'sent'), ('is_asked', '=', True), ('expires_on', '&lt;', 'today'), ('partner_id.sepa_mandate_ids', 'not any', [('is_default', '=', True)])]</field>
    </record>
</odoo>

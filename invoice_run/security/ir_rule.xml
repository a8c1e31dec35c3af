<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="invoice_run_company_rule" model="ir.rule">
        <field name="name">invoice.run: own companies</field>
        <field name="model_id" ref="model_invoice_run"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_run_item_company_rule" model="ir.rule">
        <field name="name">invoice.run.item: own companies</field>
        <field name="model_id" ref="model_invoice_run_item"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_claim_company_rule" model="ir.rule">
        <field name="name">invoice.claim: own companies</field>
        <field name="model_id" ref="model_invoice_claim"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_schedule_company_rule" model="ir.rule">
        <field name="name">invoice.schedule: own companies</field>
        <field name="model_id" ref="model_invoice_schedule"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_schedule_concept_company_rule" model="ir.rule">
        <field name="name">invoice.schedule.concept: own companies</field>
        <field name="model_id" ref="model_invoice_schedule_concept"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_schedule_execution_company_rule" model="ir.rule">
        <field name="name">invoice.schedule.execution: own companies</field>
        <field name="model_id" ref="model_invoice_schedule_execution"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="invoice_run_filter_company_rule" model="ir.rule">
        <field name="name">invoice.run.filter: own companies</field>
        <field name="model_id" ref="model_invoice_run_filter"/>
        <field name="domain_force">[('company_id', 'in', company_ids + [False])]</field>
    </record>

    <record id="invoice_run_wizard_company_rule" model="ir.rule">
        <field name="name">invoice.run.wizard: one's own, in own companies</field>
        <field name="model_id" ref="model_invoice_run_wizard"/>
        <field name="domain_force">[('company_id', 'in', company_ids), ('create_uid', '=', user.id)]</field>
    </record>

    <record id="invoice_run_preview_user_rule" model="ir.rule">
        <field name="name">invoice.run.preview: one's own</field>
        <field name="model_id" ref="model_invoice_run_preview"/>
        <field name="domain_force">[('create_uid', '=', user.id)]</field>
    </record>

    <record id="invoice_run_preview_line_user_rule" model="ir.rule">
        <field name="name">invoice.run.preview.line: one's own</field>
        <field name="model_id" ref="model_invoice_run_preview_line"/>
        <field name="domain_force">[('create_uid', '=', user.id)]</field>
    </record>

    <record id="sale_subscription_change_rule" model="ir.rule">
        <field name="name">sale.subscription.change: own companies</field>
        <field name="model_id" ref="model_sale_subscription_change"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="sale_subscription_difference_rule" model="ir.rule">
        <field name="name">sale.subscription.difference: own companies</field>
        <field name="model_id" ref="model_sale_subscription_difference"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="sale_subscription_price_rise_rule" model="ir.rule">
        <field name="name">sale.subscription.price.rise: own companies</field>
        <field name="model_id" ref="model_sale_subscription_price_rise"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="sale_subscription_price_rise_item_rule" model="ir.rule">
        <field name="name">sale.subscription.price.rise.item: own companies</field>
        <field name="model_id" ref="model_sale_subscription_price_rise_item"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="sale_subscription_change_wizard_rule" model="ir.rule">
        <field name="name">sale.subscription.change.wizard: one's own</field>
        <field name="model_id" ref="model_sale_subscription_change_wizard"/>
        <field name="domain_force">[('create_uid', '=', user.id)]</field>
    </record>

    <record id="sale_subscription_change_wizard_line_rule" model="ir.rule">
        <field name="name">sale.subscription.change.wizard.line: one's own</field>
        <field name="model_id" ref="model_sale_subscription_change_wizard_line"/>
        <field name="domain_force">[('create_uid', '=', user.id)]</field>
    </record>

    <record id="sale_subscription_end_wizard_rule" model="ir.rule">
        <field name="name">sale.subscription.end.wizard: one's own</field>
        <field name="model_id" ref="model_sale_subscription_end_wizard"/>
        <field name="domain_force">[('create_uid', '=', user.id)]</field>
    </record>

    <record id="contract_import_rule" model="ir.rule">
        <field name="name">contract.import: own companies</field>
        <field name="model_id" ref="model_contract_import"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="contract_import_item_rule" model="ir.rule">
        <field name="name">contract.import.item: own companies</field>
        <field name="model_id" ref="model_contract_import_item"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="sale_subscription_revenue_rule" model="ir.rule">
        <field name="name">sale.subscription.revenue: own companies</field>
        <field name="model_id" ref="model_sale_subscription_revenue"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>
</odoo>

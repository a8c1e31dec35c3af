<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="contract_import_form" model="ir.ui.view">
        <field name="name">contract.import.form.sepa</field>
        <field name="model">contract.import</field>
        <field name="inherit_id" ref="invoice_run.contract_import_form"/>
        <field name="arch" type="xml">
            <page name="customers" position="after">
                <page name="mandates" string="Mandates" invisible="not mandate_item_ids">
                    <field name="mandate_item_ids" readonly="1">
                        <list limit="40" no_open="1" decoration-danger="state == 'wrong'" decoration-muted="state == 'known'">
                            <field name="row" width="50px"/>
                            <field name="name" string="Mandate Reference"/>
                            <field name="customer_item_id"/>
                            <field name="state" widget="badge" decoration-success="state == 'created'"/>
                            <field name="reason"/>
                        </list>
                    </field>
                </page>
            </page>
        </field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_claim_list" model="ir.ui.view">
        <field name="name">invoice.claim.list</field>
        <field name="model">invoice.claim</field>
        <field name="arch" type="xml">
            <list create="0" edit="0" delete="0" decoration-muted="kind not in ('invoice', 'ordered')">
                <field name="date_start"/>
                <field name="date_end"/>
                <field name="kind"/>
                <field name="move_id" widget="many2one"/>
                <field name="note"/>
                <button name="action_release" type="object" string="Bill After All" icon="fa-undo"
                        invisible="kind == 'invoice'" groups="account.group_account_invoice"
                        confirm="These days will be invoiced by the next run."/>
            </list>
        </field>
    </record>
</odoo>

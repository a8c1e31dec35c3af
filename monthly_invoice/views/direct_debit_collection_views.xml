<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_collection_list" model="ir.ui.view">
        <field name="name">direct.debit.collection.list</field>
        <field name="model">direct.debit.collection</field>
        <field name="arch" type="xml">
            <list create="0" edit="0" delete="0" action="action_open_invoice" type="object"
                  decoration-danger="state == 'failed'" decoration-muted="state in ('cancelled', 'skipped')"
                  decoration-info="has_earlier_unpaid and state in ('pending', 'collected')">
                <field name="currency_id" column_invisible="1"/>
                <field name="date"/>
                <field name="move_id" width="150px"/>
                <field name="partner_id"/>
                <field name="amount"/>
                <field name="payment_id" widget="many2one" optional="hide"/>
                <field name="state" optional="hide"/>
                <field name="status" column_invisible="1"/>
                <field name="status_text" string="Status" widget="badge" decoration-success="status in ('received', 'paid_otherwise')"
                       decoration-info="status == 'to_collect'" decoration-warning="status == 'held'"
                       decoration-danger="status in ('overdue', 'returned', 'failed')"/>
                <field name="reason" width="200px"/>
                <button name="action_retry" type="object" string="Retry" icon="fa-refresh"
                        invisible="state != 'failed'" groups="account.group_account_manager"/>
                <button name="action_cancel" type="object" string="Cancel" icon="fa-undo"
                        invisible="state != 'collected'" groups="account.group_account_manager"
                        confirm="The payment will be cancelled, and its debit open again."/>
            </list>
        </field>
    </record>

    <record id="direct_debit_collection_search" model="ir.ui.view">
        <field name="name">direct.debit.collection.search</field>
        <field name="model">direct.debit.collection</field>
        <field name="arch" type="xml">
            <search>
                <field name="partner_id"/>
                <field name="move_id"/>
                <filter name="to_collect" string="To Be Collected" domain="[('status', '=', 'to_collect')]"/>
                <filter name="collected" string="Received" domain="[('status', '=', 'received')]"/>
                <filter name="failed" string="Failed" domain="[('state', '=', 'failed')]"/>
                <filter name="with_reason" string="With a Remark" domain="[('reason', '!=', False)]"/>
                <group>
                    <filter name="by_state" string="Status" context="{'group_by': 'status'}"/>
                    <filter name="by_customer" string="Customer" context="{'group_by': 'partner_id'}"/>
                </group>
            </search>
        </field>
    </record>

    <record id="direct_debit_collection_action" model="ir.actions.act_window">
        <field name="name">Direct Debits</field>
        <field name="res_model">direct.debit.collection</field>
        <field name="view_mode">list</field>
    </record>
</odoo>

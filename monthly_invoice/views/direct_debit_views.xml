<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_list" model="ir.ui.view">
        <field name="name">direct.debit.list</field>
        <field name="model">direct.debit</field>
        <field name="arch" type="xml">
            <list create="0" delete="0" action="action_open_invoice" type="object"
                  decoration-muted="move_state != 'posted'">
                <field name="currency_id" column_invisible="1"/>
                <field name="company_currency_id" column_invisible="1"/>
                <field name="date"/>
                <field name="move_id" width="140px"/>
                <field name="partner_id"/>
                <field name="category_id" optional="hide"/>
                <field name="batch_id" optional="show" width="120px"/>
                <field name="company_id" groups="base.group_multi_company" optional="hide"/>
                <field name="move_state" optional="hide"/>
                <field name="amount" sum="Total"/>
                <field name="amount_open" sum="Total"/>
                <field name="amount_open_company" sum="Total" optional="hide"/>
                <field name="state" optional="hide"/>
                <field name="status" column_invisible="1"/>
                <field name="status_text" string="Status" widget="badge" decoration-success="status in ('received', 'paid_otherwise')"
                       decoration-info="status == 'to_collect'" decoration-warning="status == 'held'"
                       decoration-danger="status in ('overdue', 'returned', 'failed')"/>
                <button name="action_release_from_online_payment" type="object" string="Release" icon="fa-play"
                        invisible="not waits_for_online_payment" groups="account.group_account_manager"
                        confirm="If the online payment is completed after all, the customer pays twice."/>
            </list>
        </field>
    </record>

    <record id="direct_debit_kanban" model="ir.ui.view">
        <field name="name">direct.debit.kanban</field>
        <field name="model">direct.debit</field>
        <field name="arch" type="xml">
            <kanban create="0" delete="0" action="action_open_invoice" type="object">
                <field name="currency_id"/>
                <templates>
                    <t t-name="card">
                        <div class="d-flex justify-content-between gap-2 fw-bold"><field name="partner_id"/><field name="amount"/></div>
                        <div class="d-flex justify-content-between gap-2 text-muted"><field name="move_id"/><field name="date"/></div>
                        <field name="status_text"/>
                    </t>
                </templates>
            </kanban>
        </field>
    </record>

    <record id="direct_debit_search" model="ir.ui.view">
        <field name="name">direct.debit.search</field>
        <field name="model">direct.debit</field>
        <field name="arch" type="xml">
            <search>
                <field name="partner_id"/>
                <field name="move_id"/>
                <field name="batch_id"/>
                <field name="category_id"/>
                <filter name="posted" string="Posted Invoices" domain="[('move_state', '=', 'posted')]"/>
                <separator/>
                <filter name="open" string="Open" domain="[('state', '!=', 'paid')]"/>
                <filter name="overdue" string="Overdue" domain="[('status', '=', 'overdue')]"/>
                <filter name="held" string="Held" domain="[('status', '=', 'held')]"/>
                <filter name="to_collect" string="To Be Collected" domain="[('status', '=', 'to_collect')]"/>
                <filter name="paid" string="Received or Paid" domain="[('status', 'in', ('received', 'paid_otherwise'))]"/>
                <separator/>
                <filter name="this_month" string="This Month"
                        domain="[('date', '&gt;=', 'today =1d'), ('date', '&lt;', 'today =1d +1m')]"/>
                <filter name="date" date="date"/>
                <group>
                    <filter name="by_month" string="Month" context="{'group_by': 'date:month'}"/>
                    <filter name="by_customer" string="Customer" context="{'group_by': 'partner_id'}"/>
                    <filter name="by_invoice" string="Invoice" context="{'group_by': 'move_id'}"/>
                    <filter name="by_category" string="Category" context="{'group_by': 'category_id'}"/>
                    <filter name="by_batch" string="Batch" context="{'group_by': 'batch_id'}"/>
                    <filter name="by_state" string="Status" context="{'group_by': 'status'}"/>
                </group>
            </search>
        </field>
    </record>

    <record id="direct_debit_action" model="ir.actions.act_window">
        <field name="name">Direct Debits</field>
        <field name="res_model">direct.debit</field>
        <field name="view_mode">list,kanban</field>
        <field name="path">direct-debits</field>
        <field name="context">{'search_default_posted': True}</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">No direct debit here</p>
            <p>Give a customer invoice or a subscription a direct debit payment term, and its debits appear in this list.</p>
        </field>
    </record>
</odoo>

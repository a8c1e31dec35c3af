<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="extra_line_list" model="ir.ui.view">
        <field name="name">giscedata.extra.line.list</field>
        <field name="model">giscedata.extra.line</field>
        <field name="arch" type="xml">
            <list decoration-muted="state == 'waived'">
                <header>
                    <button name="action_final_invoice" type="object" string="Make final invoice"
                            groups="account.group_account_invoice"/>
                    <button name="action_waive" type="object" string="Waive the rest" groups="account.group_account_invoice"
                            confirm="What is pending on these lines will not be billed."/>
                </header>
                <field name="currency_id" column_invisible="1"/>
                <field name="polissa_id" column_invisible="context.get('default_polissa_id')"/>
                <field name="partner_id" optional="show"/>
                <field name="name"/>
                <field name="tipus" optional="hide"/>
                <field name="date_from" optional="hide"/>
                <field name="date_to" optional="hide"/>
                <field name="term" optional="show"/>
                <field name="price_subtotal" sum="Total"/>
                <field name="total_amount_invoiced" sum="Total" optional="hide"/>
                <field name="amount_invoiced" sum="Total" optional="hide"/>
                <field name="total_amount_pending" sum="Total"/>
                <field name="progress" widget="progressbar"/>
                <field name="invoice_ids" widget="many2many_tags" optional="show"/>
                <field name="company_id" groups="base.group_multi_company" optional="hide"/>
                <field name="state" widget="badge" decoration-success="state == 'done'"
                       decoration-info="state == 'pending'" decoration-danger="state == 'overbilled'"/>
            </list>
        </field>
    </record>

    <record id="extra_line_form" model="ir.ui.view">
        <field name="name">giscedata.extra.line.form</field>
        <field name="model">giscedata.extra.line</field>
        <field name="arch" type="xml">
            <form>
                <header>
                    <button name="action_final_invoice" type="object" string="Make final invoice" class="btn-primary"
                            groups="account.group_account_invoice"
                            invisible="not contract_ended or state not in ('pending', 'overbilled')"/>
                    <button name="action_waive" type="object" string="Waive the rest" groups="account.group_account_invoice"
                            invisible="not id or state != 'pending'" confirm="What is pending will not be billed."/>
                    <button name="action_reopen" type="object" string="Reopen" groups="account.group_account_invoice"
                            invisible="state != 'waived'"/>
                    <field name="state" widget="statusbar" statusbar_visible="pending,done" invisible="not id"/>
                </header>
                <div class="alert alert-warning mb-2" role="status" invisible="not warning">
                    <field name="warning"/>
                </div>
                <sheet>
                    <field name="currency_id" invisible="1"/>
                    <div class="oe_title">
                        <label for="name"/>
                        <h1><field name="name" placeholder="e.g. Connection fee"/></h1>
                    </div>
                    <group>
                        <group name="charge" string="Charge">
                            <field name="polissa_id" options="{'no_create': True}"/>
                            <field name="partner_id" invisible="not polissa_id"/>
                            <field name="product_id"/>
                            <field name="tipus"/>
                            <field name="quantity"/>
                            <field name="price_unit"/>
                            <field name="tax_ids" widget="many2many_tags" options="{'no_create': True}"/>
                            <field name="price_subtotal"/>
                            <field name="vendor_bill_id" invisible="not vendor_bill_id" groups="account.group_account_invoice"/>
                        </group>
                        <group name="billing" string="Billing">
                            <field name="term"/>
                            <field name="price_term"/>
                            <field name="date_from"/>
                            <field name="date_to" placeholder="No deadline"/>
                            <field name="date_line_from"/>
                            <field name="date_line_to"/>
                            <field name="journal_ids" widget="many2many_tags" required="1" options="{'no_create': True}"/>
                            <field name="account_id" options="{'no_create': True}"/>
                            <field name="analytic_distribution" widget="analytic_distribution" groups="analytic.group_analytic_accounting"
                                   options="{'product_field': 'product_id', 'account_field': 'account_id', 'business_domain': 'invoice'}"/>
                            <field name="company_id" groups="base.group_multi_company"/>
                        </group>
                    </group>
                    <group name="progress" string="Progress" invisible="not id">
                        <group>
                            <field name="progress" widget="progressbar" string="Share Billed"/>
                            <field name="total_amount_invoiced"/>
                            <field name="total_amount_pending"/>
                            <field name="amount_waived" invisible="state != 'waived'"/>
                        </group>
                        <group>
                            <field name="terms_billed"/>
                            <field name="amount_invoiced"/>
                            <field name="amount_pending"/>
                        </group>
                    </group>
                    <notebook>
                        <page name="invoices" string="Invoices" invisible="not id" groups="account.group_account_invoice">
                            <field name="invoice_line_ids">
                                <list default_order="id" action="action_open_business_doc" type="object"
                                      decoration-muted="parent_state == 'cancel'">
                                    <field name="move_id" string="Invoice" widget="many2one"/>
                                    <field name="invoice_date" string="Date"/>
                                    <field name="name"/>
                                    <field name="extra_amount" string="Amount"/>
                                    <field name="parent_state" widget="badge" decoration-success="parent_state == 'posted'"
                                           decoration-info="parent_state == 'draft'"/>
                                </list>
                            </field>
                        </page>
                        <page name="notes" string="Notes">
                            <field name="notes" placeholder="Not shown on invoices"/>
                        </page>
                    </notebook>
                </sheet>
                <chatter/>
            </form>
        </field>
    </record>

    <record id="extra_line_search" model="ir.ui.view">
        <field name="name">giscedata.extra.line.search</field>
        <field name="model">giscedata.extra.line</field>
        <field name="arch" type="xml">
            <search>
                <field name="name"/>
                <field name="polissa_id"/>
                <field name="partner_id"/>
                <field name="product_id"/>
                <filter name="pending" string="Pending" domain="[('state', 'in', ['pending', 'overbilled'])]"/>
                <filter name="done" string="Billed" domain="[('state', '=', 'done')]"/>
                <filter name="waived" string="Waived" domain="[('state', '=', 'waived')]"/>
                <separator/>
                <filter name="ended" string="Subscription Ended" domain="[('contract_ended', '=', True)]"/>
                <separator/>
                <filter name="rebilled" string="From a Vendor Bill" domain="[('vendor_bill_id', '!=', False)]"/>
                <group>
                    <filter name="by_contract" string="Subscription" context="{'group_by': 'polissa_id'}"/>
                    <filter name="by_type" string="Type" context="{'group_by': 'tipus'}"/>
                    <filter name="by_state" string="Status" context="{'group_by': 'state'}"/>
                </group>
            </search>
        </field>
    </record>

    <record id="extra_line_action" model="ir.actions.act_window">
        <field name="name">Extra Lines</field>
        <field name="res_model">giscedata.extra.line</field>
        <field name="view_mode">list,form</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Create an extra line</p>
            <p>A one-off charge or rebate goes on the subscription's next invoices, at once or in terms.</p>
        </field>
    </record>

    <record id="extra_line_pending_action" model="ir.actions.act_window">
        <field name="name">Pending Extra Lines</field>
        <field name="res_model">giscedata.extra.line</field>
        <field name="view_mode">list,form</field>
        <field name="domain">[('state', 'in', ['pending', 'overbilled'])]</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Nothing is pending</p>
            <p>Create an extra line, and it waits here until invoices have taken all of it.</p>
        </field>
    </record>

    <record id="extra_line_ended_action" model="ir.actions.act_window">
        <field name="name">Pending on Ended Subscriptions</field>
        <field name="res_model">giscedata.extra.line</field>
        <field name="view_mode">list,form</field>
        <field name="domain">[('state', 'in', ['pending', 'overbilled']), ('contract_ended', '=', True)]</field>
        <field name="context">{'create': False}</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Nothing is left on ended subscriptions</p>
            <p>When a subscription ends with extra lines pending, select them here and make the final invoice.</p>
        </field>
    </record>
</odoo>

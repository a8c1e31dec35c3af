<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_batch_list" model="ir.ui.view">
        <field name="name">direct.debit.batch.list</field>
        <field name="model">direct.debit.batch</field>
        <field name="arch" type="xml">
            <list decoration-success="state == 'executed'" decoration-muted="state == 'cancelled'">
                <field name="currency_id" column_invisible="1"/>
                <field name="name" width="120px"/>
                <field name="reference" optional="show"/>
                <field name="category_id"/>
                <field name="date_from"/>
                <field name="date_to"/>
                <field name="journal_id" optional="hide"/>
                <field name="company_id" groups="base.group_multi_company"/>
                <field name="debit_count"/>
                <field name="failed_count" optional="show" invisible="not failed_count" decoration-danger="failed_count"/>
                <field name="amount_total"/>
                <field name="state" widget="badge" decoration-success="state == 'executed'"/>
            </list>
        </field>
    </record>

    <record id="direct_debit_batch_kanban" model="ir.ui.view">
        <field name="name">direct.debit.batch.kanban</field>
        <field name="model">direct.debit.batch</field>
        <field name="arch" type="xml">
            <kanban>
                <field name="currency_id"/>
                <templates>
                    <t t-name="card">
                        <div class="d-flex justify-content-between gap-2 fw-bold"><field name="name"/><field name="amount_total"/></div>
                        <field name="category_id" class="text-muted"/>
                        <div class="d-flex justify-content-between gap-2">
                            <field name="date_to"/>
                            <field name="state" widget="badge" decoration-success="state == 'executed'"/>
                        </div>
                    </t>
                </templates>
            </kanban>
        </field>
    </record>

    <record id="direct_debit_batch_form" model="ir.ui.view">
        <field name="name">direct.debit.batch.form</field>
        <field name="model">direct.debit.batch</field>
        <field name="arch" type="xml">
            <form>
                <header>
                    <button name="action_ask_to_execute" type="object" string="Execute" class="btn-primary"
                            invisible="state != 'new'" groups="account.group_account_manager"/>
                    <button name="action_update_debits" type="object" string="Update Direct Debits"
                            invisible="state != 'new'" groups="account.group_account_manager"/>
                    <button name="action_send_to_customers" type="object" string="Send to customers" class="btn-primary"
                            invisible="state != 'executed' or is_working" groups="account.group_account_manager"/>
                    <button name="action_retry_failed" type="object" string="Retry Failed"
                            invisible="not failed_count or is_working" groups="account.group_account_manager"/>
                    <button name="action_cancel" type="object" string="Cancel All Payments"
                            invisible="state != 'executed' or is_cancelling" groups="account.group_account_manager"
                            confirm="All payments of this batch will be cancelled, and their debits open again."/>
                    <field name="state" widget="statusbar" statusbar_visible="new,executed"/>
                </header>
                <widget name="job_progress" invisible="not is_working"/>
                <div class="alert alert-danger mb-2" role="status" invisible="not setup_text">
                    <field name="setup_text" class="mb-0"/>
                    <button name="action_mend_set_up" type="object" string="Complete the Set-up" class="btn-secondary btn-sm d-block mt-1"
                            groups="account.group_account_manager"/>
                </div>
                <div class="alert alert-warning mb-2 d-flex flex-wrap align-items-baseline gap-1" role="status"
                     invisible="not credit_count or is_working">
                    <b>Credit notes and payments of these customers that settle no invoice yet:</b>
                    <field name="credit_amount" class="w-auto mb-0"/>
                    <button name="action_view_credits" type="object" string="Show them" class="btn-link py-0"/>
                    <button name="action_apply_credits" type="object" string="Apply to the Debits" class="btn-secondary btn-sm"
                            groups="account.group_account_manager"/>
                </div>
                <div class="alert alert-danger mb-2 d-flex flex-wrap align-items-baseline gap-1" role="status"
                     invisible="not mail_failed_count">
                    <b>Customers whose mail failed:</b>
                    <field name="mail_failed_count" class="w-auto mb-0"/>
                    <button name="action_view_failed_mails" type="object" string="Show them" class="btn-link py-0"/>
                    <span>“Send to customers” tries again.</span>
                </div>
                <div name="left_out" class="alert alert-warning mb-2" role="status" invisible="not left_out_count">
                    <field name="left_out_text" class="mb-0 d-block"/>
                    <button name="action_view_left_out" type="object" string="Show them" class="btn-link p-0"/>
                </div>
                <div class="alert alert-warning mb-2" role="status" invisible="not no_address_partner_ids or state != 'executed'">
                    <b>Not mailed, for lack of an email address:</b>
                    <field name="no_address_partner_ids" widget="many2many_tags"/>
                </div>
                <sheet>
                    <div name="button_box" class="oe_button_box">
                        <button name="action_view_debits" type="object" class="oe_stat_button" icon="fa-list">
                            <field name="debit_count" widget="statinfo"/>
                        </button>
                        <button name="action_view_debits" type="object" class="oe_stat_button" icon="fa-exclamation-triangle"
                                context="{'only_failed': True}" invisible="not failed_count">
                            <field name="failed_count" widget="statinfo"/>
                        </button>
                    </div>
                    <h1><field name="name" invisible="not id"/><span invisible="id">New Payment Batch</span></h1>
                    <field name="currency_id" invisible="1"/>
                    <group>
                        <group name="selection" string="Debits to Collect">
                            <field name="category_id" readonly="state != 'new'" options="{'no_create': True}"/>
                            <field name="date_from" readonly="state != 'new'"/>
                            <field name="date_to" readonly="state != 'new'"/>
                            <field name="include_small_invoices" readonly="state != 'new'"/>
                            <field name="include_other_subscriptions" readonly="state != 'new'"/>
                        </group>
                        <group name="payment" string="Payment">
                            <field name="company_id" readonly="state != 'new'" groups="base.group_multi_company"/>
                            <field name="journal_id" readonly="state != 'new'" options="{'no_create': True}"/>
                            <field name="payment_method_line_id" readonly="state != 'new'" options="{'no_create': True, 'no_open': True}"
                                   context="{'hide_payment_journal_id': True}"/>
                            <field name="reference"/>
                            <field name="amount_total" class="fw-bold"/>
                        </group>
                    </group>
                    <group name="results" string="Results" invisible="not executed_on">
                        <group>
                            <field name="amount_paid"/>
                            <field name="payment_count"/>
                            <field name="mailed_count"/>
                        </group>
                        <group>
                            <field name="executed_by_id"/>
                            <field name="executed_on"/>
                        </group>
                    </group>
                    <notebook>
                        <page name="preview" string="Direct Debits to Pay" invisible="state != 'new'">
                            <p class="text-muted mb-1">
                                <span class="text-info">In blue: the invoice has an earlier debit that is unpaid.</span>
                                <span invisible="not is_preview_cut">These are the first ones; the Debits button opens all.</span>
                            </p>
                            <field name="preview_debit_ids">
                                <list limit="80" action="action_open_invoice" type="object" decoration-info="has_earlier_unpaid">
                                    <field name="currency_id" column_invisible="1"/>
                                    <field name="date"/>
                                    <field name="move_id"/>
                                    <field name="partner_id"/>
                                    <field name="amount"/>
                                    <field name="amount_open" string="To Pay"/>
                                </list>
                            </field>
                        </page>
                        <page name="collections" string="Direct Debits" invisible="not executed_on">
                            <field name="collection_ids"/>
                        </page>
                        <page name="payments" string="Payments" invisible="not executed_on">
                            <field name="payment_ids">
                                <list decoration-muted="state == 'canceled'">
                                    <field name="currency_id" column_invisible="1"/>
                                    <field name="date"/>
                                    <field name="name"/>
                                    <field name="partner_id" string="Customer"/>
                                    <field name="memo"/>
                                    <field name="amount"/>
                                    <field name="state" widget="badge" decoration-success="state == 'paid'"/>
                                </list>
                            </field>
                        </page>
                    </notebook>
                </sheet>
                <chatter/>
            </form>
        </field>
    </record>

    <record id="direct_debit_batch_confirm_form" model="ir.ui.view">
        <field name="name">direct.debit.batch.confirm.form</field>
        <field name="model">direct.debit.batch</field>
        <field name="priority">50</field>
        <field name="arch" type="xml">
            <form>
                <field name="execute_text" class="fs-4"/>
                <footer>
                    <button name="action_execute" type="object" string="Execute" class="btn-primary" data-hotkey="q"/>
                    <button special="cancel" string="Not Now" data-hotkey="x"/>
                </footer>
            </form>
        </field>
    </record>

    <record id="direct_debit_batch_search" model="ir.ui.view">
        <field name="name">direct.debit.batch.search</field>
        <field name="model">direct.debit.batch</field>
        <field name="arch" type="xml">
            <search>
                <field name="name" filter_domain="['|', ('name', 'ilike', self), ('reference', 'ilike', self)]"/>
                <field name="category_id"/>
                <filter name="new" string="New" domain="[('state', '=', 'new')]"/>
                <filter name="executed" string="Executed" domain="[('state', '=', 'executed')]"/>
                <filter name="cancelled" string="Cancelled" domain="[('state', '=', 'cancelled')]"/>
                <group>
                    <filter name="by_category" string="Category" context="{'group_by': 'category_id'}"/>
                    <filter name="by_state" string="Status" context="{'group_by': 'state'}"/>
                </group>
            </search>
        </field>
    </record>

    <record id="direct_debit_batch_action" model="ir.actions.act_window">
        <field name="name">Payment Batches</field>
        <field name="res_model">direct.debit.batch</field>
        <field name="view_mode">list,kanban,form</field>
        <field name="path">payment-batches</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Create a payment batch</p>
            <p>Choose a subscription category and a range of dates, check the debits that are due, and execute.</p>
        </field>
    </record>

    <record id="mend_set_up_action" model="ir.actions.server">
        <field name="name">Complete the Set-up</field>
        <field name="model_id" ref="model_direct_debit_batch"/>
        <field name="state">code</field>
        <field name="code">action = record.action_mend_set_up()</field>
    </record>
</odoo>

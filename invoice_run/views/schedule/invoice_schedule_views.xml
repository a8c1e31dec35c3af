<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <template id="coming_periods">
        <table t-if="rows" class="table table-sm">
            <thead>
                <tr><th>Execution</th><th>From</th><th>To</th><th>Invoice Date</th></tr>
            </thead>
            <tbody>
                <tr t-foreach="rows" t-as="row"><td t-foreach="row" t-as="cell" t-out="cell"/></tr>
            </tbody>
        </table>
        <p t-else="" class="text-muted">No execution is coming.</p>
        <p t-if="note" class="text-muted" t-out="note"/>
    </template>

    <record id="invoice_schedule_list" model="ir.ui.view">
        <field name="name">invoice.schedule.list</field>
        <field name="model">invoice.schedule</field>
        <field name="arch" type="xml">
            <list decoration-danger="failure">
                <field name="name"/>
                <field name="partner_id" optional="show"/>
                <field name="frequency" string="Every"/>
                <field name="unit"/>
                <field name="next_execution_text" string="Next Execution"/>
                <field name="last_execution_text"/>
                <field name="last_result" widget="badge" decoration-success="last_result == 'success'"
                       decoration-danger="last_result == 'error'" decoration-info="last_result == 'running'"/>
                <field name="user_id" widget="many2one_avatar_user" optional="hide"/>
                <field name="company_id" groups="base.group_multi_company"/>
                <button name="action_view_invoices" type="object" string="Invoices" icon="fa-pencil-square-o"/>
            </list>
        </field>
    </record>

    <record id="invoice_schedule_form" model="ir.ui.view">
        <field name="name">invoice.schedule.form</field>
        <field name="model">invoice.schedule</field>
        <field name="arch" type="xml">
            <form>
                <header>
                    <button name="action_run_now" type="object" string="Run Now" class="btn-primary" invisible="not active"/>
                    <button name="action_preview" type="object" string="Preview" invisible="not active"/>
                </header>
                <div class="alert alert-danger mb-2" role="alert" invisible="not failure">
                    <b>An execution failed, and will be tried again.</b>
                    <field name="failure"/>
                </div>
                <div class="alert alert-warning mb-2" role="alert" invisible="not period_warning">
                    <field name="period_warning"/>
                </div>
                <sheet>
                    <div name="button_box" class="oe_button_box">
                        <button name="action_view_invoices" type="object" class="oe_stat_button" icon="fa-pencil-square-o">
                            <field name="invoice_count" widget="statinfo" string="Invoices"/>
                        </button>
                    </div>
                    <widget name="web_ribbon" title="Archived" bg_color="text-bg-danger" invisible="active"/>
                    <h1><field name="name" class="w-100" placeholder="e.g. Monthly billing"/></h1>
                    <group>
                        <group name="when" string="When">
                            <label for="frequency" string="Every"/>
                            <div class="d-flex gap-2"><field name="frequency" class="w-25"/><field name="unit"/></div>
                            <field name="next_execution"/>
                            <field name="next_execution_text" string="In Billing Time" invisible="not next_execution"/>
                            <label for="last_execution_text" invisible="not last_result"/>
                            <div invisible="not last_result">
                                <field name="last_execution_text" class="w-auto me-2"/>
                                <field name="last_result" widget="badge" class="w-auto" decoration-success="last_result == 'success'"
                                       decoration-danger="last_result == 'error'" decoration-info="last_result == 'running'"/>
                            </div>
                            <field name="date_start"/>
                            <field name="date_end"/>
                            <field name="user_id" widget="many2one_avatar_user"/>
                            <field name="company_id" groups="base.group_multi_company"/>
                        </group>
                        <group name="period" string="Which period">
                            <field name="period_mode" widget="radio"/>
                            <field name="interval" invisible="period_mode != 'parameters'" placeholder="1m"/>
                            <field name="alignment" invisible="period_mode != 'parameters'"/>
                            <field name="shift_days" invisible="period_mode != 'parameters'"/>
                            <field name="start_of_week" invisible="period_mode != 'parameters'"/>
                            <field name="invoice_date_rule" invisible="period_mode != 'parameters'" placeholder="The day of the execution"/>
                            <field name="parameters" placeholder="Interval = 2w"/>
                        </group>
                        <group name="what" string="What it bills">
                            <field name="scope" widget="radio"/>
                            <field name="delivery" widget="radio"/>
                            <field name="category_id" options="{'no_create': True}"/>
                        </group>
                        <group name="filters" string="Filters" invisible="scope != 'filters'">
                            <field name="subscription_filter_id" context="{'default_kind': 'subscription'}" options="{'no_quick_create': True}"/>
                            <field name="order_filter_id" context="{'default_kind': 'order'}" options="{'no_quick_create': True}"/>
                            <field name="generic_filter_ids" widget="many2many_tags" context="{'default_kind': 'generic'}"
                                   options="{'no_quick_create': True}"/>
                            <p class="text-muted" colspan="2">With no filter at all, every subscription that is due is billed.</p>
                        </group>
                        <group name="client" string="Customer" invisible="scope != 'client'">
                            <field name="partner_id" required="scope == 'client'"/>
                            <field name="tax_ids" widget="many2many_tags" placeholder="Each product's own"/>
                            <field name="email_to" placeholder="No mail"/>
                            <field name="journal_id" placeholder="The usual sales journal" context="{'default_type': 'sale'}"
                                   options="{'no_quick_create': True}"/>
                        </group>
                    </group>
                    <div invisible="scope != 'client'">
                        <separator string="Fixed concepts"/>
                        <field name="concept_ids">
                            <list editable="bottom">
                                <field name="sequence" widget="handle"/>
                                <field name="product_id"/>
                                <field name="name"/>
                                <field name="quantity"/>
                                <field name="price_unit"/>
                            </list>
                        </field>
                    </div>
                    <notebook>
                        <page name="coming" string="Coming Periods"><field name="coming_periods"/></page>
                        <page name="executions" string="Executions">
                            <field name="execution_ids">
                                <list no_open="1" limit="20" decoration-danger="state == 'error'">
                                    <field name="executed_at"/>
                                    <field name="scheduled_at" optional="hide"/>
                                    <field name="date_start"/>
                                    <field name="date_end"/>
                                    <field name="run_id" widget="many2one"/>
                                    <field name="state" widget="badge" decoration-success="state == 'success'"
                                           decoration-danger="state == 'error'" decoration-info="state == 'running'"/>
                                    <field name="message"/>
                                    <field name="retry_at"/>
                                </list>
                            </field>
                        </page>
                    </notebook>
                </sheet>
                <chatter/>
            </form>
        </field>
    </record>

    <record id="invoice_schedule_search" model="ir.ui.view">
        <field name="name">invoice.schedule.search</field>
        <field name="model">invoice.schedule</field>
        <field name="arch" type="xml">
            <search>
                <field name="name"/>
                <field name="partner_id"/>
                <filter name="failed" string="With Failures" domain="[('execution_ids.state', '=', 'error')]"/>
                <filter name="archived" string="Archived" domain="[('active', '=', False)]"/>
            </search>
        </field>
    </record>

    <record id="invoice_schedule_action" model="ir.actions.act_window">
        <field name="name">Invoice Schedules</field>
        <field name="res_model">invoice.schedule</field>
        <field name="view_mode">list,form</field>
        <field name="path">invoice-schedules</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Create a schedule</p>
            <p>Say how often to bill, for which period, and whom: one customer, or whatever your filters select.</p>
        </field>
    </record>
</odoo>

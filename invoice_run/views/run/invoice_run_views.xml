<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_run_list" model="ir.ui.view">
        <field name="name">invoice.run.list</field>
        <field name="model">invoice.run</field>
        <field name="arch" type="xml">
            <list create="0" decoration-danger="stage == 'failed'" decoration-info="stage in ('running', 'sending')">
                <header>
                    <button name="%(invoice_run_wizard_action)d" type="action" string="New Run"
                            class="btn-primary" display="always"/>
                </header>
                <field name="name"/>
                <field name="date"/>
                <field name="origin"/>
                <field name="date_start" optional="show"/>
                <field name="date_end" optional="show"/>
                <field name="job_user_id" widget="many2one_avatar_user" optional="show"/>
                <field name="company_id" groups="base.group_multi_company"/>
                <field name="billed_count"/>
                <field name="skipped_count"/>
                <field name="failed_count"/>
                <field name="sent_count" optional="show"/>
                <field name="send_failed_count" optional="show"/>
                <field name="stage" string="Status" widget="badge" decoration-success="stage == 'done'"
                       decoration-danger="stage == 'failed'" decoration-info="stage in ('running', 'sending')"/>
            </list>
        </field>
    </record>

    <record id="invoice_run_form" model="ir.ui.view">
        <field name="name">invoice.run.form</field>
        <field name="model">invoice.run</field>
        <field name="arch" type="xml">
            <form create="0" duplicate="0">
                <header>
                    <button name="action_retry_failed" type="object" string="Retry Failed" class="btn-primary"
                            invisible="not (failed_count or send_failed_count) or is_working"/>
                    <button name="action_post_drafts" type="object" string="Post Drafts" class="btn-primary"
                            invisible="not draft_count or is_working"/>
                    <button name="action_send_drafts" type="object" string="Post and Send Drafts"
                            invisible="not draft_count or is_working"/>
                    <button name="action_discard_drafts" type="object" string="Discard Drafts"
                            invisible="not draft_count or is_working"
                            confirm="Delete this run's draft invoices? What they bill will be open for billing again."/>
                    <field name="stage" widget="statusbar" statusbar_visible="running,done"/>
                </header>
                <widget name="job_progress" invisible="not is_working"/>
                <widget name="sending_progress" invisible="stage != 'sending'"/>
                <sheet>
                    <div name="button_box" class="oe_button_box">
                        <button name="action_view_invoices" type="object" class="oe_stat_button" icon="fa-pencil-square-o">
                            <field name="billed_count" widget="statinfo" string="Invoices"/>
                        </button>
                        <button name="action_view_items" type="object" class="oe_stat_button" icon="fa-step-forward"
                                context="{'item_state': 'skipped'}" invisible="not skipped_count">
                            <field name="skipped_count" widget="statinfo"/>
                        </button>
                        <button name="action_view_items" type="object" class="oe_stat_button" icon="fa-exclamation-triangle"
                                context="{'item_state': 'failed'}" invisible="not failed_count">
                            <field name="failed_count" widget="statinfo"/>
                        </button>
                        <button name="action_view_items" type="object" class="oe_stat_button" icon="fa-paper-plane"
                                context="{'item_state': 'sent'}" invisible="not sent_count">
                            <field name="sent_count" widget="statinfo"/>
                        </button>
                        <button name="action_view_items" type="object" class="oe_stat_button" icon="fa-envelope-o"
                                context="{'item_state': 'not_sent'}" invisible="not send_failed_count">
                            <field name="send_failed_count" widget="statinfo"/>
                        </button>
                    </div>
                    <h1><field name="name"/></h1>
                    <group>
                        <group name="when">
                            <field name="date"/>
                            <field name="date_start" invisible="not date_start"/>
                            <field name="date_end" invisible="not date_end"/>
                            <field name="invoice_date" invisible="not invoice_date" readonly="1"/>
                            <field name="company_id" groups="base.group_multi_company" readonly="1"/>
                        </group>
                        <group name="who">
                            <field name="origin"/>
                            <field name="job_user_id"/>
                            <field name="schedule_ids" widget="many2many_tags" invisible="not schedule_ids"/>
                            <field name="filter_ids" widget="many2many_tags" invisible="not filter_ids"/>
                            <field name="draft_count" invisible="not draft_count"/>
                        </group>
                    </group>
                    <p class="text-muted" invisible="item_ids">Nothing was due.</p>
                    <field name="item_ids"/>
                </sheet>
            </form>
        </field>
    </record>

    <record id="invoice_run_search" model="ir.ui.view">
        <field name="name">invoice.run.search</field>
        <field name="model">invoice.run</field>
        <field name="arch" type="xml">
            <search>
                <field name="name"/>
                <filter name="failed" string="With Failures" domain="['|', ('state', '=', 'failed'), ('item_ids.send_state', '=', 'failed')]"/>
                <filter name="running" string="In Progress" domain="['|', ('state', '=', 'running'), ('item_ids.send_state', '=', 'waiting')]"/>
                <separator/>
                <filter name="date" date="date"/>
                <group>
                    <filter name="by_origin" string="Origin" context="{'group_by': 'origin'}"/>
                </group>
            </search>
        </field>
    </record>

    <record id="invoice_run_action" model="ir.actions.act_window">
        <field name="name">Invoice Runs</field>
        <field name="res_model">invoice.run</field>
        <field name="view_mode">list,form</field>
        <field name="path">invoice-runs</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">No run yet</p>
            <p>A run appears here whenever something was due. Start a subscription, and the daily job bills it. “New Run” bills any period by hand.</p>
        </field>
    </record>
</odoo>

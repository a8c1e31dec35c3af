<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="sale_subscription_form" model="ir.ui.view">
        <field name="name">sale.subscription.form</field>
        <field name="model">sale.subscription</field>
        <field name="inherit_id" ref="subscription_oca.sale_subscription_form"/>
        <field name="arch" type="xml">
            <!-- The field's own label keeps upstream's translations of “Partner”. -->
            <field name="partner_id" position="attributes">
                <attribute name="string">Customer</attribute>
            </field>
            <button name="manual_invoice" position="before">
                <button name="action_start_subscription" type="object" string="Start" class="btn-primary"
                        invisible="in_progress or stage_type == 'post'" groups="sales_team.group_sale_salesman"
                        help="From now on the daily job bills it, from its start date."/>
            </button>
            <button name="action_close_subscription" position="before">
                <button name="%(sale_subscription_change_wizard_action)d" type="action" string="Change"
                        context="{'default_subscription_id': id}" invisible="not in_progress"
                        groups="sales_team.group_sale_salesman"/>
                <button name="%(sale_subscription_end_wizard_action)d" type="action" string="End"
                        context="{'default_subscription_id': id}" invisible="not in_progress and not unsettled_after"
                        groups="sales_team.group_sale_salesman,account.group_account_invoice"/>
                <button name="action_renew" type="object" string="Renew" invisible="not date or not term_end"
                        groups="sales_team.group_sale_salesman" confirm="The subscription will run for one more term."/>
            </button>
            <button name="action_close_subscription" position="attributes">
                <attribute name="class"/>
                <attribute name="groups">sales_team.group_sale_salesman</attribute>
            </button>
            <button name="action_open_pause_wizard" position="attributes">
                <attribute name="groups">sales_team.group_sale_salesman</attribute>
            </button>
            <button name="action_resume" position="attributes">
                <attribute name="groups">sales_team.group_sale_salesman</attribute>
            </button>
            <field name="stage_id" position="attributes">
                <attribute name="groups">sales_team.group_sale_salesman</attribute>
            </field>
            <field name="stage_id" position="after">
                <field name="stage_id" widget="statusbar" options="{'fold_field': 'fold'}" readonly="1"
                       groups="!sales_team.group_sale_salesman"/>
            </field>
            <sheet position="before">
                <div class="alert alert-warning mb-2" role="status" invisible="not unsettled_after or lacks_credit_note">
                    Days after <field name="unsettled_after" class="oe_inline"/> are invoiced. Press “End” to credit them, or to say that they are owed.
                </div>
                <div class="alert alert-warning mb-2" role="status" invisible="not lacks_credit_note">
                    The credit note for the unused days is not posted yet.
                </div>
            </sheet>
            <field name="date" position="after">
                <label for="term_start" invisible="not term_end"/>
                <div class="d-flex gap-2" invisible="not term_end">
                    <field name="term_start" class="w-auto"/>
                    <i class="fa fa-long-arrow-right mt-1" title="to"/>
                    <field name="term_end" class="w-auto"/>
                </div>
                <field name="notice_date" invisible="not notice_date"/>
            </field>
            <field name="sale_subscription_line_ids" position="before">
                <details class="o_ended_lines text-muted mb-2" invisible="not has_ended_lines">
                    <summary>Ended lines</summary>
                </details>
            </field>
            <xpath expr="//field[@name='sale_subscription_line_ids']/list" position="attributes">
                <attribute name="decoration-muted">phase == 'ended'</attribute>
                <attribute name="decoration-info">phase == 'future'</attribute>
                <attribute name="limit">200</attribute>
            </xpath>
            <xpath expr="//field[@name='sale_subscription_line_ids']//field[@name='product_uom_qty']" position="before">
                <field name="date_start" optional="show"/>
                <field name="date_end" optional="show"/>
            </xpath>
            <field name="pricelist_id" position="replace">
                <label for="pricelist_id"/>
                <div class="o_row">
                    <field name="pricelist_id"/>
                    <button name="action_update_prices" type="object" string="Update Prices" icon="fa-refresh"
                            class="btn-link mb-1 px-0 text-nowrap" groups="sales_team.group_sale_salesman"
                            invisible="not sale_subscription_line_ids or stage_type == 'post'"
                            confirm="Every line will get the price and discount that a quotation would get today."/>
                </div>
                <field name="client_order_ref"/>
                <field name="chosen_fields" invisible="1"/>
            </field>
            <field name="sale_subscription_line_ids" position="attributes">
                <attribute name="widget">section_and_note_one2many</attribute>
                <attribute name="options">{'hide_composition': True, 'hide_prices': True, 'subsections': True}</attribute>
            </field>
            <xpath expr="//field[@name='sale_subscription_line_ids']//field[@name='product_id']" position="before">
                <control>
                    <create name="add_product" string="Add a product"/>
                    <create name="add_section" string="Add a section" context="{'default_display_type': 'line_section'}"/>
                    <create name="add_note" string="Add a note" context="{'default_display_type': 'line_note'}"/>
                </control>
                <field name="sequence" widget="handle"/>
                <field name="display_type" column_invisible="1"/>
                <field name="collapse_prices" column_invisible="1"/>
                <field name="collapse_composition" column_invisible="1"/>
                <field name="chosen_fields" column_invisible="1"/>
                <field name="quoted" column_invisible="1"/>
            </xpath>
            <xpath expr="//field[@name='sale_subscription_line_ids']//field[@name='product_id']" position="attributes">
                <attribute name="required">not display_type</attribute>
            </xpath>
            <field name="terms" position="before">
                <field name="invoice_note" placeholder="The company's own"/>
            </field>
            <field name="fiscal_position_id" position="attributes">
                <attribute name="placeholder">The customer's, on each invoice's day</attribute>
                <attribute name="invisible">'fiscal_position_id' in (chosen_fields or '')</attribute>
            </field>
            <field name="fiscal_position_id" position="after">
                <field name="fiscal_position_id" invisible="'fiscal_position_id' not in (chosen_fields or '')"/>
            </field>
            <button name="manual_invoice" position="attributes">
                <attribute name="string">Generate Invoice</attribute>
                <attribute name="invisible">not next_period or is_paused</attribute>
            </button>
            <field name="template_id" position="after">
                <field name="category_id"/>
                <field name="payment_term_id"/>
            </field>
            <field name="date" position="attributes">
                <attribute name="invisible">0</attribute>
                <attribute name="placeholder">No end</attribute>
            </field>
            <page name="subscription_lines_page" position="after">
                <page name="periods" string="Periods">
                    <group invisible="not next_period">
                        <label for="next_period"/>
                        <div class="d-flex flex-wrap align-items-baseline gap-2">
                            <field name="next_period" class="w-auto"/>
                            <button name="action_invoice_ahead" type="object" string="Invoice It Now"
                                    class="btn-secondary btn-sm" invisible="is_paused"
                                    confirm="This period will be invoiced today, even if it is not due yet."/>
                            <button name="action_skip_period" type="object" string="Skip It"
                                    class="btn-secondary btn-sm" groups="account.group_account_invoice"
                                    confirm="This period will not be invoiced."/>
                        </div>
                    </group>
                    <field name="claim_ids"/>
                </page>
                <page name="changes" string="Changes" invisible="not change_ids and not difference_ids">
                    <field name="change_ids" invisible="not change_ids"/>
                    <separator string="Differences for Days Already Invoiced" invisible="not difference_ids"/>
                    <field name="difference_ids" invisible="not difference_ids"/>
                </page>
            </page>
        </field>
    </record>

    <record id="sale_subscription_list" model="ir.ui.view">
        <field name="name">sale.subscription.list</field>
        <field name="model">sale.subscription</field>
        <field name="inherit_id" ref="subscription_oca.sale_subscription_tree"/>
        <field name="arch" type="xml">
            <field name="partner_id" position="attributes">
                <attribute name="string">Customer</attribute>
            </field>
            <field name="template_id" position="after">
                <field name="category_id" optional="hide"/>
                <field name="monthly_revenue" optional="show" sum="Total" width="130px"/>
            </field>
            <field name="recurring_next_date" position="attributes">
                <attribute name="width">140px</attribute>
            </field>
            <field name="recurring_total" position="attributes">
                <attribute name="width">120px</attribute>
            </field>
            <field name="code" position="attributes">
                <attribute name="optional">hide</attribute>
            </field>
            <field name="user_id" position="attributes">
                <attribute name="optional">hide</attribute>
            </field>
            <field name="amount_tax" position="attributes">
                <attribute name="optional">hide</attribute>
            </field>
        </field>
    </record>

    <record id="sale_subscription_search" model="ir.ui.view">
        <field name="name">sale.subscription.search</field>
        <field name="model">sale.subscription</field>
        <field name="inherit_id" ref="subscription_oca.view_sale_order_pending_filter"/>
        <field name="arch" type="xml">
            <field name="template_id" position="after">
                <field name="category_id"/>
            </field>
            <filter name="groupby_stage_id" position="after">
                <filter name="by_category" string="Category" context="{'group_by': 'category_id'}"/>
            </filter>
        </field>
    </record>

    <record id="subscription_oca.sale_subscription_action" model="ir.actions.act_window">
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Create a subscription</p>
            <p>Or confirm a sales order for a product that has a subscription template.</p>
        </field>
    </record>
</odoo>

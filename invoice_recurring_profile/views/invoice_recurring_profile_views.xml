<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="profile_form" model="ir.ui.view">
        <field name="name">invoice.recurring.profile.form</field>
        <field name="model">invoice.recurring.profile</field>
        <field name="arch" type="xml">
            <form>
                <header>
                    <button name="action_invoice_now" type="object" string="Invoice Now" class="btn-primary"
                            invisible="not id or not is_due" groups="account.group_account_invoice"/>
                    <button name="action_skip_next" type="object" string="Skip Next Invoice"
                            invisible="not id or not next_date" groups="account.group_account_invoice"
                            confirm="The next date will not be invoiced. You can take this back under History."/>
                    <field name="state" widget="statusbar"/>
                </header>
                <div class="alert alert-warning" role="alert" invisible="not fiscal_position_warning">
                    <field name="fiscal_position_warning"/>
                </div>
                <sheet>
                    <div class="oe_button_box" name="button_box">
                        <button name="action_view_invoices" type="object" class="oe_stat_button"
                                icon="fa-pencil-square-o" invisible="not invoices_created"
                                groups="account.group_account_invoice">
                            <field name="invoices_created" widget="statinfo" string="Invoices"/>
                        </button>
                    </div>
                    <widget name="web_ribbon" title="Archived" bg_color="text-bg-danger" invisible="active"/>
                    <div class="oe_title">
                        <h1 invisible="not id"><field name="name"/></h1>
                        <h1 invisible="id">New Profile</h1>
                    </div>
                    <group>
                        <group name="customer">
                            <field name="partner_id" context="{'res_partner_search_mode': 'customer'}"/>
                            <field name="currency_id" groups="base.group_multi_currency" options="{'no_create': True}"/>
                            <field name="company_id" groups="base.group_multi_company" options="{'no_create': True}"/>
                            <field name="category_id" options="{'no_create': True}"/>
                            <field name="journal_id" placeholder="The usual sales journal" options="{'no_create': True}"/>
                            <field name="autosend"/>
                            <field name="send_attachment" invisible="not autosend"/>
                            <field name="pay_online"/>
                        </group>
                        <group name="schedule">
                            <field name="start_date"/>
                            <field name="frequency"/>
                            <field name="has_limit"/>
                            <field name="occurrences" invisible="not has_limit"/>
                            <field name="next_date" invisible="not next_date"/>
                            <field name="last_created" invisible="not last_created"/>
                        </group>
                    </group>
                    <notebook>
                        <page name="items" string="Items">
                            <field name="item_ids">
                                <list editable="bottom">
                                    <field name="sequence" widget="handle"/>
                                    <field name="name"/>
                                    <field name="description"/>
                                    <field name="quantity"/>
                                    <field name="price_unit"/>
                                    <field name="apply_tax"/>
                                    <field name="currency_id" column_invisible="1"/>
                                    <field name="amount"/>
                                </list>
                            </field>
                            <group>
                                <group name="rates">
                                    <field name="discount"/>
                                    <field name="tax" digits="[16, 4]" options="{'hide_trailing_zeros': True}"/>
                                    <field name="tax_id" invisible="not tax" options="{'no_create': True}"
                                           placeholder="Chosen when you save"
                                           domain="[('type_tax_use', '=', 'sale'), ('amount', '=', tax), ('company_id', 'parent_of', company_id)]"/>
                                    <field name="tax2" digits="[16, 4]" options="{'hide_trailing_zeros': True}"/>
                                    <field name="tax2_id" invisible="not tax2"
                                           options="{'no_create': True}" placeholder="Chosen when you save"
                                           domain="[('type_tax_use', '=', 'sale'), ('amount', '=', tax2), ('company_id', 'parent_of', company_id)]"/>
                                    <field name="tax_on_tax" invisible="not tax or not tax2"/>
                                </group>
                                <group name="totals" class="oe_subtotal_footer">
                                    <field name="currency_id" invisible="1"/>
                                    <field name="subtotal"/>
                                    <field name="discount_amount" invisible="not discount"/>
                                    <field name="tax_amount" invisible="not tax"/>
                                    <field name="tax2_amount" invisible="not tax2"/>
                                    <field name="total" class="oe_subtotal_footer_separator"/>
                                </group>
                            </group>
                        </page>
                        <page name="wording" string="Wording">
                            <group>
                                <group>
                                    <field name="title" placeholder="Invoice"/>
                                    <field name="company_info" placeholder="The company's details"/>
                                    <field name="bill_to" placeholder="The customer's name and address"/>
                                    <field name="footer" placeholder="e.g. a word of thanks"/>
                                </group>
                                <group>
                                    <field name="template_id" placeholder="The customer's usual one"
                                           options="{'no_create': True, 'no_open': True}"/>
                                    <field name="language" placeholder="The customer's"/>
                                    <field name="discount_text" placeholder="Discount"/>
                                    <field name="tax_text" placeholder="The tax's own name"/>
                                    <field name="tax2_text" placeholder="The tax's own name"/>
                                </group>
                            </group>
                        </page>
                        <page name="history" string="History" invisible="not claim_ids"
                              groups="account.group_account_invoice">
                            <field name="claim_ids">
                                <list no_open="1" decoration-muted="kind != 'invoice'">
                                    <field name="date_start" string="Date"/>
                                    <field name="kind"/>
                                    <field name="move_id" widget="many2one"/>
                                    <field name="note"/>
                                    <button name="action_release" type="object" string="Bill After All"
                                            icon="fa-undo" invisible="kind == 'invoice'"/>
                                </list>
                            </field>
                        </page>
                        <page name="notes" string="Internal Notes">
                            <field name="notes" placeholder="The customer never sees these."/>
                        </page>
                    </notebook>
                </sheet>
                <chatter/>
            </form>
        </field>
    </record>

    <record id="profile_list" model="ir.ui.view">
        <field name="name">invoice.recurring.profile.list</field>
        <field name="model">invoice.recurring.profile</field>
        <field name="arch" type="xml">
            <list decoration-muted="state == 'done'">
                <header>
                    <button name="action_invoice_now" type="object" string="Invoice Now"
                            groups="account.group_account_invoice"/>
                </header>
                <field name="name" decoration-bf="1"/>
                <field name="partner_id"/>
                <field name="title" optional="hide"/>
                <field name="frequency"/>
                <field name="start_date" optional="hide"/>
                <field name="last_created" optional="show"/>
                <field name="next_date"/>
                <field name="invoices_created" string="Invoices" optional="show"/>
                <field name="autosend" optional="show"/>
                <field name="company_id" groups="base.group_multi_company" optional="show"/>
                <field name="currency_id" column_invisible="1"/>
                <field name="total"/>
                <field name="state" widget="badge" decoration-success="state == 'running'"/>
            </list>
        </field>
    </record>

    <record id="profile_search" model="ir.ui.view">
        <field name="name">invoice.recurring.profile.search</field>
        <field name="model">invoice.recurring.profile</field>
        <field name="arch" type="xml">
            <search>
                <field name="name" string="Profile"
                       filter_domain="['|', '|', ('name', 'ilike', self), ('partner_id', 'ilike', self), ('title', 'ilike', self)]"/>
                <field name="partner_id" operator="child_of"/>
                <field name="item_ids" string="Item"/>
                <filter name="running" string="Running" domain="[('state', '=', 'running')]"/>
                <filter name="done" string="Finished" domain="[('state', '=', 'done')]"/>
                <separator/>
                <filter name="due" string="Due" domain="[('next_date', '&lt;=', 'today')]"/>
                <separator/>
                <filter name="archived" string="Archived" domain="[('active', '=', False)]"/>
                <group>
                    <filter name="by_partner" string="Customer" context="{'group_by': 'partner_id'}"/>
                    <filter name="by_frequency" string="Frequency" context="{'group_by': 'frequency'}"/>
                    <filter name="by_next_date" string="Next Invoice" context="{'group_by': 'next_date'}"/>
                </group>
            </search>
        </field>
    </record>

    <record id="profile_action" model="ir.actions.act_window">
        <field name="name">Recurring Profiles</field>
        <field name="res_model">invoice.recurring.profile</field>
        <field name="path">recurring-profiles</field>
        <field name="view_mode">list,form</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Create a recurring profile</p>
            <p>Choose a customer, type the items and say how often. The invoices are then made for you.</p>
        </field>
    </record>
</odoo>

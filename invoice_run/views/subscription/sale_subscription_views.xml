<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="sale_subscription_form" model="ir.ui.view">
        <field name="name">sale.subscription.form</field>
        <field name="model">sale.subscription</field>
        <field name="inherit_id" ref="subscription_oca.sale_subscription_form"/>
        <field name="arch" type="xml">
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
            </page>
        </field>
    </record>

    <record id="sale_subscription_list" model="ir.ui.view">
        <field name="name">sale.subscription.list</field>
        <field name="model">sale.subscription</field>
        <field name="inherit_id" ref="subscription_oca.sale_subscription_tree"/>
        <field name="arch" type="xml">
            <field name="template_id" position="after">
                <field name="category_id" optional="hide"/>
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

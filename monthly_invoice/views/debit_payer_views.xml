<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="res_partner_form" model="ir.ui.view">
        <field name="name">res.partner.form</field>
        <field name="model">res.partner</field>
        <field name="inherit_id" ref="base.view_partner_form"/>
        <field name="arch" type="xml">
            <div name="button_box" position="inside">
                <button name="action_view_direct_debits" type="object" class="oe_stat_button" icon="fa-calendar-check-o"
                        invisible="not direct_debit_count" groups="account.group_account_invoice">
                    <field name="direct_debit_count" widget="statinfo"/>
                </button>
            </div>
            <field name="website" position="before">
                <field name="next_debit_text" invisible="not next_debit_text" groups="account.group_account_invoice"/>
            </field>
        </field>
    </record>

    <record id="sale_subscription_form" model="ir.ui.view">
        <field name="name">sale.subscription.form</field>
        <field name="model">sale.subscription</field>
        <field name="inherit_id" ref="invoice_run.sale_subscription_form"/>
        <field name="arch" type="xml">
            <div name="button_box" position="inside">
                <button name="action_view_direct_debits" type="object" class="oe_stat_button" icon="fa-calendar-check-o"
                        invisible="not direct_debit_count" groups="account.group_account_invoice">
                    <field name="direct_debit_count" widget="statinfo"/>
                </button>
            </div>
            <field name="recurring_next_date" position="after">
                <field name="next_debit_text" invisible="not next_debit_text" groups="account.group_account_invoice"/>
            </field>
        </field>
    </record>
</odoo>

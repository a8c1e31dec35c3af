<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="res_partner_form" model="ir.ui.view">
        <field name="name">res.partner.form</field>
        <field name="model">res.partner</field>
        <field name="inherit_id" ref="monthly_invoice.res_partner_form"/>
        <field name="arch" type="xml">
            <div name="button_box" position="inside">
                <button name="action_view_mandates" type="object" class="oe_stat_button" icon="fa-university"
                        invisible="not sepa_mandate_count" groups="account.group_account_invoice">
                    <field name="sepa_mandate_count" string="Mandates" widget="statinfo"/>
                </button>
            </div>
            <sheet position="before">
                <div class="alert alert-warning mb-2" role="status" invisible="not return_text" groups="account.group_account_invoice">
                    <field name="return_text" class="mb-0"/>
                </div>
            </sheet>
            <field name="next_debit_text" position="after">
                <div colspan="2" invisible="not id or not (customer_rank or sepa_mandate_count or subscription_count)" groups="account.group_account_invoice">
                    <button name="action_change_bank_account" type="object" string="Change Bank Account"
                            class="btn-link p-0 mb-2" invisible="not has_usable_mandate"/>
                    <button name="action_change_bank_account" type="object" string="Add Mandate"
                            class="btn-link p-0 mb-2" invisible="has_usable_mandate"/>
                </div>
            </field>
        </field>
    </record>

    <record id="sale_subscription_payer_form" model="ir.ui.view">
        <field name="name">sale.subscription.payer.form</field>
        <field name="model">sale.subscription</field>
        <field name="inherit_id" ref="monthly_invoice.sale_subscription_form"/>
        <field name="arch" type="xml">
            <div name="button_box" position="inside">
                <button name="action_view_mandates" type="object" class="oe_stat_button" icon="fa-university"
                        invisible="not sepa_mandate_count" groups="account.group_account_invoice">
                    <field name="sepa_mandate_count" string="Mandates" widget="statinfo"/>
                </button>
            </div>
            <sheet position="before">
                <div class="alert alert-warning mb-2" role="status" invisible="not return_text" groups="account.group_account_invoice">
                    <field name="return_text" class="mb-0"/>
                </div>
            </sheet>
            <field name="next_debit_text" position="after">
                <div colspan="2" invisible="not partner_id" groups="account.group_account_invoice">
                    <button name="action_change_bank_account" type="object" string="Change Bank Account"
                            class="btn-link p-0 mb-2" invisible="not has_usable_mandate"/>
                    <button name="action_change_bank_account" type="object" string="Add Mandate"
                            class="btn-link p-0 mb-2" invisible="has_usable_mandate"/>
                </div>
            </field>
        </field>
    </record>

    <record id="direct_debit_account_change_form" model="ir.ui.view">
        <field name="name">direct.debit.account.change.form</field>
        <field name="model">direct.debit.account.change</field>
        <field name="arch" type="xml">
            <form>
                <group>
                    <group>
                        <field name="partner_id" readonly="1" force_save="1" options="{'no_open': True}"/>
                        <field name="mandate_id" invisible="not context.get('default_mandate_id')"
                               required="context.get('default_mandate_id')" options="{'no_create': True, 'no_open': True}"
                               domain="[('partner_id', '=', partner_id), ('state', 'in', ('valid', 'final'))]"/>
                        <field name="other_ids" widget="many2many_tags" invisible="not other_ids" domain="[('id', '=', False)]" options="{'no_create': True}"/>
                        <field name="iban" default_focus="1"/>
                        <field name="bic" placeholder="Only for a bank outside the EEA"/>
                        <field name="is_new_mandate" invisible="not mandate_id"/>
                    </group>
                    <group invisible="mandate_id and not is_new_mandate">
                        <field name="signature_date" required="1"/>
                        <field name="reference" placeholder="The next number"/>
                        <field name="scheme" widget="radio" options="{'horizontal': true}" required="1"/>
                    </group>
                </group>
                <footer>
                    <button name="action_confirm" type="object" string="Confirm" class="btn-primary" data-hotkey="q"/>
                    <button special="cancel" string="Discard" data-hotkey="x"/>
                </footer>
            </form>
        </field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="res_config_settings_form" model="ir.ui.view">
        <field name="name">res.config.settings.form</field>
        <field name="model">res.config.settings</field>
        <field name="inherit_id" ref="sale.res_config_settings_view_form"/>
        <field name="arch" type="xml">
            <block name="invoicing_setting_container" position="inside">
                <setting id="direct_debit_missing" string="Before the First Payment Batch">
                    <div class="alert alert-warning mb-0" role="status" invisible="not direct_debit_missing">
                        <field name="direct_debit_missing" class="w-100 mb-0"/>
                    </div>
                    <div class="text-success" invisible="direct_debit_missing">Everything is set up.</div>
                    <button name="action_mend_direct_debits" type="object" string="Complete the Set-up" icon="oi-arrow-right"
                            class="btn-link ps-0" invisible="not direct_debit_missing" groups="account.group_account_manager"/>
                </setting>
                <setting id="direct_debit_min_amount" company_dependent="1"
                         help="Tax included. A smaller invoice gets a single debit">
                    <field name="direct_debit_min_amount"/>
                </setting>
                <setting id="direct_debit_sale_journal" string="Sale Journal" company_dependent="1"
                         help="For generated invoices that are paid by direct debit">
                    <field name="direct_debit_sale_journal_id"/>
                </setting>
                <setting id="direct_debit_bank_journal" string="Bank Journal" company_dependent="1"
                         help="The default of new payment batches">
                    <field name="direct_debit_bank_journal_id"/>
                </setting>
            </block>
        </field>
    </record>
</odoo>

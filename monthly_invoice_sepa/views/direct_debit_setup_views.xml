<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_setup_form" model="ir.ui.view">
        <field name="name">direct.debit.setup.form</field>
        <field name="model">direct.debit.setup</field>
        <field name="arch" type="xml">
            <form>
                <field name="company_id" invisible="1"/>
                <field name="journal_id" invisible="1"/>
                <div invisible="is_done">
                    <div class="alert alert-warning" role="status" invisible="books != 'other'">
                        Only invoices in euros are collected, and your books are in another currency. Give those customers the pricelist in euros.
                    </div>
                    <group>
                        <group string="Your company">
                            <field name="iban" placeholder="The account that receives the money" default_focus="1"/>
                            <field name="sepa_creditor_identifier" placeholder="e.g. FR72ZZZ123456"/>
                            <field name="initiating_party_identifier" invisible="not initiating_party_identifier"/>
                            <field name="email" required="not journal_id"/>
                            <label for="street" string="Address"/>
                            <div class="o_address_format">
                                <field name="street" placeholder="Street" class="o_address_street"/>
                                <field name="zip" placeholder="Postcode" class="o_address_zip"/>
                                <field name="city" placeholder="Town" class="o_address_city"/>
                                <field name="country_id" placeholder="Country" class="o_address_country" options="{'no_create': True, 'no_open': True}"/>
                            </div>
                            <field name="takes_euro" invisible="books != 'empty'"/>
                        </group>
                        <group string="Timing">
                            <label for="sepa_notice_days"/>
                            <div><field name="sepa_notice_days" class="oe_inline o_input_5ch"/> days before a debit</div>
                            <label for="sepa_lead_days"/>
                            <div><field name="sepa_lead_days" class="oe_inline o_input_5ch"/> banking days</div>
                            <field name="sepa_cutoff_hour" widget="float_time"/>
                        </group>
                    </group>
                </div>
                <div invisible="not is_done">
                    <h3><i class="fa fa-check text-success me-2" title="Done"/>Direct debits are set up</h3>
                    <p>Your bank journal can collect by SEPA, and there is a monthly template whose invoices are mailed and debited.</p>
                </div>
                <footer>
                    <button name="action_apply" type="object" string="Set Up" class="btn-primary" invisible="is_done" data-hotkey="q"/>
                    <button name="action_first_customer" type="object" string="Add a First Customer" class="btn-primary"
                            invisible="not is_done or journal_id" groups="sales_team.group_sale_salesman"/>
                    <button name="action_import_contracts" type="object" string="Import Contracts" invisible="not is_done or journal_id"/>
                    <button special="cancel" string="Close" data-hotkey="x"/>
                </footer>
            </form>
        </field>
    </record>

    <record id="direct_debit_setup_action" model="ir.actions.act_window">
        <field name="name">Set Up Direct Debits</field>
        <field name="res_model">direct.debit.setup</field>
        <field name="view_mode">form</field>
        <field name="target">new</field>
    </record>
</odoo>

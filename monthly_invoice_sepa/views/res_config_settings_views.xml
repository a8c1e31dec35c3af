<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="res_config_settings_form" model="ir.ui.view">
        <field name="name">res.config.settings.form.sepa</field>
        <field name="model">res.config.settings</field>
        <field name="inherit_id" ref="monthly_invoice.res_config_settings_form"/>
        <field name="arch" type="xml">
            <button name="action_mend_direct_debits" position="replace">
                <button name="%(direct_debit_setup_action)d" type="action" string="Set up direct debits" icon="oi-arrow-right"
                        class="btn-link ps-0" groups="account.group_account_manager"/>
            </button>
            <setting id="direct_debit_bank_journal" position="after">
                <setting id="sepa_collection" string="SEPA Direct Debit" company_dependent="1"
                         help="What you have agreed with your bank and your customers">
                    <div class="row mt-2">
                        <label for="sepa_creditor_identifier" string="Creditor Identifier" class="col-lg-5 o_light_label"/>
                        <field name="sepa_creditor_identifier"/>
                    </div>
                    <div class="row">
                        <label for="sepa_notice_days" string="Notice, in days" class="col-lg-5 o_light_label"/>
                        <field name="sepa_notice_days"/>
                    </div>
                    <div class="row">
                        <label for="sepa_lead_days" string="Lead time, in banking days" class="col-lg-5 o_light_label"/>
                        <field name="sepa_lead_days"/>
                    </div>
                    <div class="row">
                        <label for="sepa_cutoff_hour" string="Cut-off hour" class="col-lg-5 o_light_label"/>
                        <field name="sepa_cutoff_hour" widget="float_time"/>
                    </div>
                    <div class="row">
                        <label for="sepa_days_ahead" string="Days ahead at most" class="col-lg-5 o_light_label"/>
                        <field name="sepa_days_ahead"/>
                    </div>
                    <div class="row">
                        <label for="initiating_party_identifier" string="Initiating party identifier" class="col-lg-5 o_light_label"/>
                        <field name="initiating_party_identifier" placeholder="If your bank asks for one"/>
                    </div>
                </setting>
            </setting>
        </field>
    </record>
</odoo>

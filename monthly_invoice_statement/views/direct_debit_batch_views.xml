<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_batch_form" model="ir.ui.view">
        <field name="name">direct.debit.batch.form.statement</field>
        <field name="model">direct.debit.batch</field>
        <field name="inherit_id" ref="monthly_invoice_sepa.direct_debit_batch_form"/>
        <field name="arch" type="xml">
            <button name="action_send_to_customers" position="after">
                <button name="%(account_payment_return_import.action_account_payment_return_import)d" type="action"
                        string="Import Bank File" invisible="state != 'executed' or not sent_on" groups="account.group_account_manager"/>
            </button>
            <div name="button_box" position="inside">
                <button name="action_view_statement_lines" type="object" class="oe_stat_button" icon="fa-university"
                        invisible="not statement_line_count">
                    <field name="statement_line_count" widget="statinfo"/>
                </button>
            </div>
            <field name="amount_sent" position="after">
                <field name="amount_received" invisible="is_sepa and not sent_on"/>
            </field>
        </field>
    </record>
</odoo>

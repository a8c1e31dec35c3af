<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="statement_line_list" model="ir.ui.view">
        <field name="name">account.bank.statement.line.list.debits</field>
        <field name="model">account.bank.statement.line</field>
        <field name="priority">90</field>
        <field name="arch" type="xml">
            <list create="0" delete="0" action="action_open_reconciliation" type="object" decoration-muted="is_reconciled">
                <header>
                    <button name="%(account_payment_return_import.action_account_payment_return_import)d" type="action"
                            string="Import Bank File" display="always" groups="account.group_account_manager"/>
                    <button name="action_match_debits" type="object" string="Match Debits" groups="account.group_account_basic"/>
                </header>
                <field name="currency_id" column_invisible="1"/>
                <field name="date"/>
                <field name="payment_ref"/>
                <field name="partner_id" optional="hide"/>
                <field name="journal_id" optional="hide"/>
                <field name="amount"/>
                <field name="debit_batch_id" widget="many2one" width="120px"/>
                <field name="debit_date" optional="hide"/>
                <field name="debit_difference" invisible="is_reconciled or not debit_difference" decoration-danger="1"/>
                <field name="debit_note" invisible="is_reconciled"/>
                <field name="is_being_matched" string="Being Matched" optional="hide"/>
                <field name="is_reconciled" string="Matched" width="80px"/>
                <button name="action_match_debits" type="object" string="Match Debits" icon="fa-link"
                        invisible="is_reconciled or is_being_matched" groups="account.group_account_basic"/>
            </list>
        </field>
    </record>

    <record id="statement_line_search" model="ir.ui.view">
        <field name="name">account.bank.statement.line.search.debits</field>
        <field name="model">account.bank.statement.line</field>
        <field name="inherit_id" ref="account_statement_base.account_bank_statement_line_search"/>
        <field name="arch" type="xml">
            <filter name="to_check" position="after">
                <separator/>
                <filter name="about_debits" string="About Direct Debits" domain="[('debit_batch_id', '!=', False)]"/>
            </filter>
        </field>
    </record>

    <record id="statement_line_reconcile_form" model="ir.ui.view">
        <field name="name">account.bank.statement.line.reconcile.debits</field>
        <field name="model">account.bank.statement.line</field>
        <field name="inherit_id" ref="account_reconcile_oca.bank_statement_line_form_reconcile_view"/>
        <field name="arch" type="xml">
            <field name="reconcile_data_info" position="before">
                <div class="alert alert-info" role="status" invisible="not is_being_matched">
                    This line is being matched with its debits in the background.
                </div>
                <div class="alert alert-warning d-flex flex-wrap align-items-baseline gap-2" role="status"
                     invisible="is_reconciled or is_being_matched or not debit_batch_id">
                    <b>Likely batch:</b>
                    <field name="debit_batch_id" class="w-auto mb-0"/>
                    <b invisible="not debit_difference">Difference:</b>
                    <field name="debit_difference" class="w-auto mb-0" invisible="not debit_difference"/>
                    <field name="debit_note" class="w-auto mb-0"/>
                    <button name="action_match_debits" type="object" string="Match Debits" class="btn btn-secondary btn-sm"/>
                </div>
            </field>
        </field>
    </record>

    <record id="statement_line_action" model="ir.actions.act_window">
        <field name="name">Statement Lines</field>
        <field name="res_model">account.bank.statement.line</field>
        <field name="view_mode">list</field>
        <field name="view_id" ref="statement_line_list"/>
        <field name="path">debit-statement-lines</field>
        <field name="context">{'search_default_not_reconciled': True}</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">No statement line waits</p>
            <p>Import your bank's statement. Its direct debits and returns are matched by themselves.</p>
        </field>
    </record>
</odoo>

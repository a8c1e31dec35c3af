<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_answer_form" model="ir.ui.view">
        <field name="name">direct.debit.answer.form.statement</field>
        <field name="model">direct.debit.answer</field>
        <field name="inherit_id" ref="monthly_invoice_sepa.direct_debit_answer_form"/>
        <field name="arch" type="xml">
            <sheet position="before">
                <div class="alert alert-warning mb-2" role="status" invisible="not statement_note">
                    <field name="statement_note" class="mb-0"/>
                    <button name="%(account.action_account_journal_form)d" type="action" string="Open the Journals"
                            class="btn-secondary btn-sm d-block mt-1" groups="account.group_account_manager"/>
                </div>
            </sheet>
            <h1 position="before">
                <div name="button_box" class="oe_button_box">
                    <button name="action_view_statement_lines" type="object" class="oe_stat_button" icon="fa-university"
                            invisible="not line_count">
                        <field name="line_count" widget="statinfo"/>
                    </button>
                </div>
            </h1>
            <xpath expr="//group[field[@name='booked_count']]" position="attributes">
                <attribute name="string">Returns</attribute>
            </xpath>
            <xpath expr="//group[field[@name='booked_count']]" position="after">
                <group string="Statement" invisible="not line_count and not known_line_count">
                    <field name="matched_line_count"/>
                    <field name="matching_line_count" invisible="not matching_line_count"/>
                    <field name="proposed_line_count" decoration-danger="proposed_line_count"/>
                    <field name="known_line_count"/>
                </group>
            </xpath>
        </field>
    </record>

    <record id="payment_return_import_form" model="ir.ui.view">
        <field name="name">payment.return.import.form.statement</field>
        <field name="model">payment.return.import</field>
        <field name="inherit_id" ref="monthly_invoice_sepa.payment_return_import_form"/>
        <field name="arch" type="xml">
            <p name="what_is_read" position="replace">
                <p class="text-muted">
                    A statement (camt.052, camt.053 or camt.054) or a status report (pain.002), alone or in a zip archive,
                    of up to 30 MB. Its lines are imported, its debits matched and its returns booked, each once.
                </p>
            </p>
        </field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="direct_debit_answer_company_rule" model="ir.rule">
        <field name="name">direct.debit.answer: own companies</field>
        <field name="model_id" ref="model_direct_debit_answer"/>
        <field name="domain_force">[('company_id', 'in', company_ids)]</field>
    </record>

    <record id="payment_return_line_company_rule" model="ir.rule">
        <field name="name">payment.return.line: own companies</field>
        <field name="model_id" ref="account_payment_return.model_payment_return_line"/>
        <field name="domain_force">[('return_id.company_id', 'in', company_ids)]</field>
    </record>

    <record id="direct_debit_recall_own_rule" model="ir.rule">
        <field name="name">direct.debit.recall: one's own</field>
        <field name="model_id" ref="model_direct_debit_recall"/>
        <field name="domain_force">[('create_uid', '=', user.id), ('batch_id.company_id', 'in', company_ids)]</field>
    </record>

    <record id="payment_return_import_own_rule" model="ir.rule">
        <field name="name">payment.return.import: one's own</field>
        <field name="model_id" ref="account_payment_return_import.model_payment_return_import"/>
        <field name="domain_force">[('create_uid', '=', user.id)]</field>
    </record>

    <record id="direct_debit_setup_rule" model="ir.rule">
        <field name="name">direct.debit.setup: one's own</field>
        <field name="model_id" ref="model_direct_debit_setup"/>
        <field name="domain_force">[('create_uid', '=', user.id)]</field>
    </record>

    <record id="direct_debit_account_change_rule" model="ir.rule">
        <field name="name">direct.debit.account.change: one's own</field>
        <field name="model_id" ref="model_direct_debit_account_change"/>
        <field name="domain_force">[('create_uid', '=', user.id)]</field>
    </record>
</odoo>

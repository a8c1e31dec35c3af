<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="mandate_form" model="ir.ui.view">
        <field name="name">account.banking.mandate.form.sepa</field>
        <field name="model">account.banking.mandate</field>
        <field name="inherit_id" ref="account_payment_mandate.view_mandate_form"/>
        <field name="arch" type="xml">
            <button name="validate" position="attributes">
                <attribute name="groups" add="account.group_account_manager" separator=","/>
            </button>
            <button name="valid2final" position="attributes">
                <attribute name="groups" add="account.group_account_manager" separator=","/>
            </button>
            <button name="final2valid" position="attributes">
                <attribute name="groups" add="account.group_account_manager" separator=","/>
            </button>
            <button name="cancel" position="attributes">
                <attribute name="groups" add="account.group_account_manager" separator=","/>
            </button>
            <button name="back2draft" position="attributes">
                <attribute name="groups" add="account.group_account_manager" separator=","/>
            </button>
            <button name="validate" position="before">
                <button name="action_release" type="object" string="Release Debits" class="btn-primary"
                        invisible="not hold_reason" groups="account.group_account_manager"/>
                <button name="action_restore" type="object" string="Restore"
                        invisible="state != 'expired'" groups="account.group_account_manager"/>
            </button>
            <sheet position="before">
                <div class="alert alert-warning mb-2" role="status" invisible="not hold_reason">
                    <b>Debits are held: <field name="hold_reason" class="w-auto mb-0"/></b>
                    <div>Give the mandate another account, have a new mandate signed, or release the debits once the cause is settled.</div>
                </div>
            </sheet>
            <field name="last_debit_date" position="after">
                <field name="is_default"/>
                <field name="successor_id" invisible="not successor_id"/>
                <field name="account_problem" invisible="not account_problem or not partner_bank_id" decoration-danger="1"/>
            </field>
            <field name="unique_mandate_reference" position="attributes">
                <attribute name="readonly">state in ('expired', 'cancel')</attribute>
            </field>
            <sheet position="inside">
                <group name="former_system" string="If a Former System Used Other Data" invisible="format == 'basic'">
                    <group>
                        <field name="former_reference"/>
                        <field name="former_iban"/>
                    </group>
                    <group>
                        <field name="former_creditor_identifier"/>
                        <field name="former_creditor_name"/>
                    </group>
                </group>
            </sheet>
        </field>
    </record>

    <record id="mandate_search" model="ir.ui.view">
        <field name="name">account.banking.mandate.search.sepa</field>
        <field name="model">account.banking.mandate</field>
        <field name="inherit_id" ref="account_payment_mandate.view_mandate_search"/>
        <field name="arch" type="xml">
            <xpath expr="//filter" position="before">
                <filter name="held" string="Debits Held" domain="[('hold_reason', '!=', False)]"/>
                <separator/>
            </xpath>
        </field>
    </record>

    <record id="restore_mandates_action" model="ir.actions.server">
        <field name="name">Restore Expired Mandates</field>
        <field name="model_id" ref="account_payment_mandate.model_account_banking_mandate"/>
        <field name="binding_model_id" ref="account_payment_mandate.model_account_banking_mandate"/>
        <field name="binding_view_types">list</field>
        <field name="group_ids" eval="[Command.link(ref('account.group_account_manager'))]"/>
        <field name="state">code</field>
        <field name="code">records.action_restore()</field>
    </record>
</odoo>

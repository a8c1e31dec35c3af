<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_collection_list" model="ir.ui.view">
        <field name="name">direct.debit.collection.list.sepa</field>
        <field name="model">direct.debit.collection</field>
        <field name="inherit_id" ref="monthly_invoice.direct_debit_collection_list"/>
        <field name="arch" type="xml">
            <field name="currency_id" position="before">
                <header>
                    <button name="action_collect_again" type="object" string="Collect Again" groups="account.group_account_manager"/>
                </header>
            </field>
            <field name="date" position="after">
                <field name="collection_date" width="130px" optional="show" decoration-warning="moved_by_notice"/>
                <field name="moved_by_notice" optional="hide"/>
            </field>
            <field name="payment_id" position="after">
                <field name="mandate_id" widget="many2one" optional="hide"/>
                <field name="end_to_end_id" optional="hide"/>
                <field name="return_id" widget="many2one" optional="hide"/>
            </field>
            <button name="action_retry" position="attributes">
                <attribute name="width">210px</attribute>
                <attribute name="invisible" add="is_frozen" separator="or"/>
            </button>
            <button name="action_cancel" position="attributes">
                <attribute name="invisible" add="is_frozen" separator="or"/>
            </button>
            <button name="action_cancel" position="after">
                <button name="action_cancel_sent" type="object" string="Cancel" icon="fa-undo"
                        invisible="state != 'collected' or not is_frozen" groups="account.group_account_manager"/>
                <button name="action_enter_return" type="object" string="Enter Return" icon="fa-reply"
                        invisible="state != 'collected' or not sent_on" groups="account.group_account_manager"/>
                <button name="action_collect_again" type="object" string="Collect Again" icon="fa-refresh"
                        invisible="state != 'returned' or not is_stopped" groups="account.group_account_manager"/>
            </button>
        </field>
    </record>

    <record id="direct_debit_collection_search" model="ir.ui.view">
        <field name="name">direct.debit.collection.search.sepa</field>
        <field name="model">direct.debit.collection</field>
        <field name="inherit_id" ref="monthly_invoice.direct_debit_collection_search"/>
        <field name="arch" type="xml">
            <field name="move_id" position="after">
                <field name="end_to_end_id"/>
            </field>
            <filter name="failed" position="after">
                <filter name="returned" string="Returned" domain="[('state', '=', 'returned')]"/>
                <filter name="moved_by_notice" string="Moved by Notice" domain="[('moved_by_notice', '=', True)]"/>
            </filter>
        </field>
    </record>
</odoo>

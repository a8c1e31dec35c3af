<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_held_list" model="ir.ui.view">
        <field name="name">direct.debit.list.sepa</field>
        <field name="model">direct.debit</field>
        <field name="priority">90</field>
        <field name="arch" type="xml">
            <list create="0" delete="0" action="action_mend" type="object">
                <field name="currency_id" column_invisible="1"/>
                <field name="date"/>
                <field name="move_id"/>
                <field name="partner_id"/>
                <field name="amount_open"/>
                <field name="held_reason"/>
                <button name="action_mend" type="object" string="Mend" icon="fa-wrench"/>
            </list>
        </field>
    </record>

    <record id="direct_debit_form" model="ir.ui.view">
        <field name="name">direct.debit.form.sepa</field>
        <field name="model">direct.debit</field>
        <field name="arch" type="xml">
            <form create="0" edit="0" delete="0">
                <div class="alert alert-warning" role="status" invisible="not is_stopped or state == 'paid'">
                    This debit came back. No batch takes it until you choose “Collect Again”.
                </div>
                <field name="currency_id" invisible="1"/>
                <group>
                    <group>
                        <field name="move_id"/>
                        <field name="partner_id"/>
                        <field name="date"/>
                        <field name="announced_on" invisible="not announced_on"/>
                    </group>
                    <group>
                        <field name="amount"/>
                        <field name="amount_open"/>
                        <field name="retry_date" invisible="not retry_date or is_stopped or state == 'paid'"/>
                    </group>
                </group>
                <separator string="Attempts"/>
                <field name="collection_ids">
                    <list no_open="1">
                        <field name="currency_id" column_invisible="1"/>
                        <field name="batch_id" widget="many2one" width="120px"/>
                        <field name="collection_date" width="130px"/>
                        <field name="amount"/>
                        <field name="status" widget="badge" decoration-success="status == 'received'"
                               decoration-danger="status in ('failed', 'returned')"/>
                        <field name="reason"/>
                        <field name="return_id" widget="many2one"/>
                    </list>
                </field>
                <footer>
                    <button name="action_collect_again" type="object" string="Collect Again" class="btn-primary"
                            invisible="not is_stopped or state == 'paid'" groups="account.group_account_manager"/>
                    <button string="Close" special="cancel"/>
                </footer>
            </form>
        </field>
    </record>

    <record id="direct_debit_list" model="ir.ui.view">
        <field name="name">direct.debit.list.sepa</field>
        <field name="model">direct.debit</field>
        <field name="inherit_id" ref="monthly_invoice.direct_debit_list"/>
        <field name="arch" type="xml">
            <field name="status_text" position="after">
                <field name="retry_date" optional="hide"/>
                <field name="attempt_count" string="Attempts" invisible="not attempt_count"/>
                <button name="action_view_attempts" type="object" title="Show the attempts" icon="fa-history" invisible="not attempt_count"/>
            </field>
        </field>
    </record>

    <record id="direct_debit_search" model="ir.ui.view">
        <field name="name">direct.debit.search.sepa</field>
        <field name="model">direct.debit</field>
        <field name="inherit_id" ref="monthly_invoice.direct_debit_search"/>
        <field name="arch" type="xml">
            <filter name="paid" position="after">
                <filter name="to_retry" string="To Retry" domain="[('retry_date', '!=', False), ('is_stopped', '=', False), ('state', '!=', 'paid')]"/>
                <filter name="stopped" string="Waiting for a Decision" domain="[('is_stopped', '=', True), ('state', '!=', 'paid')]"/>
            </filter>
        </field>
    </record>
</odoo>

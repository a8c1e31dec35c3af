<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_match_wizard_form" model="ir.ui.view">
        <field name="name">direct.debit.match.wizard.form</field>
        <field name="model">direct.debit.match.wizard</field>
        <field name="arch" type="xml">
            <form>
                <div class="alert alert-warning" role="status" invisible="not difference">
                    If the difference is a debit that came back, import or enter its return instead.
                    Matching now would show that debit as received.
                </div>
                <field name="statement_line_id" invisible="1"/>
                <field name="currency_id" invisible="1"/>
                <group>
                    <group>
                        <field name="batch_id" required="1" options="{'no_create': True}"/>
                        <field name="collection_date" placeholder="The nearest in amount"/>
                        <field name="account_id" invisible="not difference" required="difference" options="{'no_create': True}"/>
                    </group>
                    <group>
                        <field name="amount_line"/>
                        <field name="item_count"/>
                        <field name="amount_items"/>
                        <field name="difference" decoration-danger="difference"/>
                    </group>
                </group>
                <footer>
                    <button name="action_match" type="object" string="Match" class="btn-primary"/>
                    <button string="Discard" special="cancel"/>
                </footer>
            </form>
        </field>
    </record>
</odoo>

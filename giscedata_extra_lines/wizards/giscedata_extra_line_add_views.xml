<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="extra_line_add_form" model="ir.ui.view">
        <field name="name">giscedata.extra.line.add.form</field>
        <field name="model">giscedata.extra.line.add</field>
        <field name="arch" type="xml">
            <form>
                <field name="offer_ids">
                    <list editable="bottom" create="0" delete="0">
                        <field name="currency_id" column_invisible="1"/>
                        <field name="selected" widget="boolean_toggle" options="{'autosave': False}"/>
                        <field name="line_id"/>
                        <field name="polissa_id"/>
                        <field name="label"/>
                        <field name="total_amount_pending"/>
                        <field name="amount"/>
                    </list>
                </field>
                <footer>
                    <button name="action_add" type="object" string="Add" class="btn-primary" data-hotkey="q"/>
                    <button special="cancel" string="Discard" data-hotkey="x"/>
                </footer>
            </form>
        </field>
    </record>
</odoo>

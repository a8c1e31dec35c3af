<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="extra_line_rebill_form" model="ir.ui.view">
        <field name="name">giscedata.extra.line.rebill.form</field>
        <field name="model">giscedata.extra.line.rebill</field>
        <field name="arch" type="xml">
            <form>
                <p class="text-muted">Each line below becomes an extra line of the subscription, at cost. Remove any that you do not pass on.</p>
                <field name="move_id" invisible="1"/>
                <group>
                    <group>
                        <field name="polissa_id" options="{'no_create': True}"/>
                        <field name="partner_id" invisible="not polissa_id"/>
                    </group>
                    <group>
                        <field name="term"/>
                        <field name="date_from" placeholder="Today"/>
                        <field name="date_to" placeholder="No deadline"/>
                    </group>
                </group>
                <field name="bill_line_ids" options="{'no_create': True}">
                    <list no_open="1">
                        <field name="currency_id" column_invisible="1"/>
                        <field name="product_id"/>
                        <field name="name"/>
                        <field name="quantity"/>
                        <field name="price_subtotal"/>
                    </list>
                </field>
                <footer>
                    <button name="action_rebill" type="object" string="Create extra lines" class="btn-primary" data-hotkey="q"/>
                    <button special="cancel" string="Discard" data-hotkey="x"/>
                </footer>
            </form>
        </field>
    </record>
</odoo>

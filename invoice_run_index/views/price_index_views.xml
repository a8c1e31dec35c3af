<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="price_index_form" model="ir.ui.view">
        <field name="name">price.index.form</field>
        <field name="model">price.index</field>
        <field name="arch" type="xml">
            <form>
                <sheet>
                    <h1><field name="name" placeholder="e.g. Consumer prices" class="w-100"/></h1>
                    <field name="value_ids">
                        <list editable="top">
                            <field name="date"/>
                            <field name="value"/>
                        </list>
                    </field>
                </sheet>
            </form>
        </field>
    </record>

    <record id="price_index_action" model="ir.actions.act_window">
        <field name="name">Price Indexes</field>
        <field name="res_model">price.index</field>
        <field name="view_mode">list,form</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Create a price index</p>
            <p>Type in its values as they are published. Subscriptions that follow it are revised each year.</p>
        </field>
    </record>

    <menuitem id="menu_price_indexes" action="price_index_action" parent="invoice_run.menu_billing_configuration" sequence="30"/>
</odoo>

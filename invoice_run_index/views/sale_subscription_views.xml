<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="sale_subscription_form" model="ir.ui.view">
        <field name="name">sale.subscription.form</field>
        <field name="model">sale.subscription</field>
        <field name="inherit_id" ref="invoice_run.sale_subscription_form"/>
        <field name="arch" type="xml">
            <sheet position="before">
                <div class="alert alert-warning mb-2 d-flex align-items-baseline gap-2" role="status" invisible="not index_hold">
                    <field name="index_hold" class="flex-grow-1 mb-0"/>
                    <field name="price_index_id" readonly="1" class="w-auto mb-0 text-nowrap"/>
                    <button name="action_release_index" type="object" string="Release at the Old Price"
                            class="btn-secondary btn-sm text-nowrap"/>
                </div>
            </sheet>
            <xpath expr="//field[@name='sale_subscription_line_ids']//field[@name='price_unit']" position="after">
                <field name="index_base_price" column_invisible="not parent.price_index_id" optional="show"/>
                <field name="index_base_value" column_invisible="not parent.price_index_id" optional="show"/>
            </xpath>
            <page name="periods" position="after">
                <page name="indexation" string="Indexation">
                    <group>
                        <group>
                            <field name="price_index_id" placeholder="None"/>
                            <field name="index_revised_on" invisible="not price_index_id" placeholder="Today"/>
                            <field name="index_next_date" invisible="not price_index_id"/>
                        </group>
                        <group invisible="not price_index_id">
                            <field name="index_fixed_share"/>
                            <field name="index_cap"/>
                            <field name="index_never_down"/>
                        </group>
                    </group>
                </page>
            </page>
        </field>
    </record>
</odoo>

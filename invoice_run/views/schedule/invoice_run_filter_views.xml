<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_run_filter_list" model="ir.ui.view">
        <field name="name">invoice.run.filter.list</field>
        <field name="model">invoice.run.filter</field>
        <field name="arch" type="xml">
            <list>
                <field name="name"/>
                <field name="kind"/>
                <field name="company_id" groups="base.group_multi_company"/>
            </list>
        </field>
    </record>

    <record id="invoice_run_filter_form" model="ir.ui.view">
        <field name="name">invoice.run.filter.form</field>
        <field name="model">invoice.run.filter</field>
        <field name="arch" type="xml">
            <form>
                <sheet>
                    <h1><field name="name" class="w-100" placeholder="e.g. Business customers"/></h1>
                    <group>
                        <group>
                            <field name="kind" widget="radio"/>
                            <field name="generic_model" invisible="kind != 'generic'" required="kind == 'generic'"/>
                            <field name="model_name" invisible="1"/>
                            <field name="company_id" groups="base.group_multi_company"/>
                        </group>
                        <group string="Fields to bill from" invisible="kind != 'generic' or not model_name">
                            <field name="partner_path" widget="field_selector" options="{'model': 'model_name'}"
                                   required="kind == 'generic'"/>
                            <field name="date_path" widget="field_selector" options="{'model': 'model_name'}"
                                   required="kind == 'generic'"/>
                            <field name="product_path" widget="field_selector" options="{'model': 'model_name'}"/>
                            <field name="product_id"/>
                            <field name="quantity_path" widget="field_selector" options="{'model': 'model_name'}"/>
                            <field name="price_path" widget="field_selector" options="{'model': 'model_name'}"/>
                        </group>
                    </group>
                    <separator string="Conditions" invisible="not model_name"/>
                    <field name="domain" widget="domain" options="{'model': 'model_name'}" invisible="not model_name"/>
                </sheet>
            </form>
        </field>
    </record>

    <record id="invoice_run_filter_action" model="ir.actions.act_window">
        <field name="name">Run Filters</field>
        <field name="res_model">invoice.run.filter</field>
        <field name="view_mode">list,form</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Create a filter</p>
            <p>Name a selection of what to bill, then choose it on a schedule or a run.</p>
        </field>
    </record>
</odoo>

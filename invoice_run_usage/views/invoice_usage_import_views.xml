<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_usage_import_form" model="ir.ui.view">
        <field name="name">invoice.usage.import.form</field>
        <field name="model">invoice.usage.import</field>
        <field name="arch" type="xml">
            <form>
                <div class="alert alert-warning" role="status" invisible="not question">
                    <field name="question"/>
                    <field name="overlap" widget="radio" required="question" class="mb-0"/>
                </div>
                <div class="alert alert-warning" role="status" invisible="not ignored_columns or question or format_id">
                    These columns would not be read: <field name="ignored_columns" class="w-auto mb-0 fw-bold"/>
                    <div>Import without them, or say which column is what.</div>
                </div>
                <p invisible="format_id">
                    A CSV or XLSX file with the columns <b>customer</b>, <b>time</b>, <b>product</b> and <b>quantity</b>,
                    and if you like <b>subscription</b>, <b>price</b>, <b>description</b> and <b>reference</b>.
                    Customers and products are given by reference or by name. If one row is wrong, nothing is imported.
                </p>
                <field name="limits" class="text-muted d-block mb-3"/>
                <group>
                    <group>
                        <field name="file" filename="filename" readonly="question" options="{'accepted_file_extensions': '.csv,.tsv,.txt,.xlsx'}"/>
                        <field name="filename" invisible="1"/>
                        <field name="format_id" placeholder="By the headings" readonly="question"/>
                        <field name="product_id" placeholder="As the file or format says"/>
                        <field name="partner_id" placeholder="As the file or format says"/>
                    </group>
                    <group>
                        <field name="date_order" placeholder="As the file shows"/>
                        <field name="decimal_mark" placeholder="As the file shows"/>
                        <field name="encoding" placeholder="As the file shows"/>
                        <field name="tz" invisible="format_tz"/>
                    </group>
                </group>
                <footer>
                    <button name="action_import" type="object" string="Import" class="btn-primary" context="{'usage_in_dialog': True}"/>
                    <button name="action_map_columns" type="object" string="Map the Columns" invisible="format_id or question"/>
                    <button special="cancel" string="Cancel"/>
                </footer>
            </form>
        </field>
    </record>

    <record id="invoice_usage_import_action" model="ir.actions.act_window">
        <field name="name">Import Usage</field>
        <field name="res_model">invoice.usage.import</field>
        <field name="view_mode">form</field>
        <field name="target">new</field>
    </record>
</odoo>

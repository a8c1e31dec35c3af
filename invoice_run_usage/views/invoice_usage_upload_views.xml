<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_usage_upload_list" model="ir.ui.view">
        <field name="name">invoice.usage.upload.list</field>
        <field name="model">invoice.usage.upload</field>
        <field name="arch" type="xml">
            <list action="action_view_usage" type="object" decoration-muted="undone_by_id">
                <field name="create_date" string="Date"/>
                <field name="filename"/>
                <field name="format_id" optional="show"/>
                <field name="create_uid" string="By"/>
                <field name="created_count"/>
                <field name="repeated_count"/>
                <field name="skipped_count"/>
                <field name="undone_by_id"/>
                <field name="company_id" groups="base.group_multi_company" optional="hide"/>
                <button name="action_undo" type="object" string="Undo" icon="fa-undo" invisible="undone_by_id or not created_count"
                        confirm="Delete the usage that this file brought?"/>
            </list>
        </field>
    </record>

    <record id="invoice_usage_upload_action" model="ir.actions.act_window">
        <field name="name">Imported Files</field>
        <field name="res_model">invoice.usage.upload</field>
        <field name="view_mode">list</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">No file was imported yet</p>
            <p>An import can be undone here until its usage is billed.</p>
        </field>
    </record>
</odoo>

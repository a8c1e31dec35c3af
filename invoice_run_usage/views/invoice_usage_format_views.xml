<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_usage_format_list" model="ir.ui.view">
        <field name="name">invoice.usage.format.list</field>
        <field name="model">invoice.usage.format</field>
        <field name="arch" type="xml">
            <list>
                <field name="name"/>
                <field name="product_id"/>
                <field name="partner_id"/>
                <field name="company_id" groups="base.group_multi_company"/>
            </list>
        </field>
    </record>

    <record id="invoice_usage_format_form" model="ir.ui.view">
        <field name="name">invoice.usage.format.form</field>
        <field name="model">invoice.usage.format</field>
        <field name="arch" type="xml">
            <form>
                <sheet>
                    <widget name="web_ribbon" title="Archived" bg_color="text-bg-danger" invisible="active"/>
                    <group>
                        <group>
                            <field name="name"/>
                            <field name="has_header"/>
                        </group>
                        <group>
                            <field name="product_id" placeholder="As each row says"/>
                            <field name="partner_id" placeholder="As each row says"/>
                            <field name="company_id" groups="base.group_multi_company"/>
                        </group>
                    </group>
                    <field name="column_ids">
                        <list editable="bottom" limit="200">
                            <field name="position" width="70px"/>
                            <field name="heading"/>
                            <field name="sample" readonly="1" force_save="1"/>
                            <field name="role" width="170px"/>
                            <field name="skip" width="130px"/>
                            <field name="skip_values" invisible="skip not in ('in', 'not_in')" required="skip in ('in', 'not_in')"/>
                        </list>
                    </field>
                    <group>
                        <group>
                            <field name="duration_unit" placeholder="The quantity is no duration"/>
                            <label for="duration_step" invisible="not duration_unit"/>
                            <div invisible="not duration_unit"><field name="duration_step" class="oe_inline"/> seconds</div>
                            <field name="price_is_total"/>
                            <field name="hours_end"/>
                            <field name="skips_unknown"/>
                        </group>
                        <group>
                            <field name="tz" placeholder="As chosen when importing"/>
                            <field name="date_order" placeholder="As the file shows"/>
                            <field name="decimal_mark" placeholder="As the file shows"/>
                            <field name="encoding" placeholder="As the file shows"/>
                        </group>
                    </group>
                </sheet>
            </form>
        </field>
    </record>

    <record id="invoice_usage_format_dialog" model="ir.ui.view">
        <field name="name">invoice.usage.format.dialog</field>
        <field name="model">invoice.usage.format</field>
        <field name="inherit_id" ref="invoice_usage_format_form"/>
        <field name="mode">primary</field>
        <field name="priority">50</field>
        <field name="arch" type="xml">
            <sheet position="after">
                <footer>
                    <button name="action_import" type="object" string="Save and Import" class="btn-primary" context="{'usage_in_dialog': True}"/>
                    <button special="cancel" string="Cancel"/>
                </footer>
            </sheet>
        </field>
    </record>

    <record id="invoice_usage_format_action" model="ir.actions.act_window">
        <field name="name">Usage Formats</field>
        <field name="res_model">invoice.usage.format</field>
        <field name="view_mode">list,form</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">No format yet</p>
            <p>Import a file that is not recognised, and say which column is what.</p>
        </field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="account_move_form" model="ir.ui.view">
        <field name="name">account.move.form</field>
        <field name="model">account.move</field>
        <field name="inherit_id" ref="account.view_move_form"/>
        <field name="arch" type="xml">
            <button name="button_draft" position="after">
                <button name="action_add_extra_lines" type="object" string="Add extra lines"
                        groups="account.group_account_invoice" invisible="not has_pending_extra_lines"/>
                <button name="action_rebill" type="object" string="Re-bill to customer" groups="account.group_account_invoice"
                        invisible="move_type not in ('in_invoice', 'in_refund', 'in_receipt') or state == 'cancel' or not id"/>
            </button>
            <div name="button_box" position="inside">
                <button name="action_view_extra_lines" type="object" class="oe_stat_button" icon="fa-plus-square-o"
                        groups="account.group_account_invoice" invisible="not extra_line_count">
                    <field name="extra_line_count" widget="statinfo" string="Extra Lines"/>
                </button>
            </div>
            <xpath expr="//group[@name='sale_info_group']" position="inside">
                <field name="rectified_move_id" invisible="not rectified_move_id"/>
            </xpath>
        </field>
    </record>
</odoo>

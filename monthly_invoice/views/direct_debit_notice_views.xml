<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_notice_list" model="ir.ui.view">
        <field name="name">direct.debit.notice.list</field>
        <field name="model">direct.debit.notice</field>
        <field name="arch" type="xml">
            <list create="0" edit="0" delete="0">
                <field name="partner_id" widget="many2one"/>
                <field name="failure_reason"/>
            </list>
        </field>
    </record>
</odoo>

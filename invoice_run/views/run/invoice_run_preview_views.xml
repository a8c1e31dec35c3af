<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_run_preview_form" model="ir.ui.view">
        <field name="name">invoice.run.preview.form</field>
        <field name="model">invoice.run.preview</field>
        <field name="arch" type="xml">
            <form edit="0" create="0">
                <div class="alert alert-info" role="status" invisible="not note"><field name="note"/></div>
                <group>
                    <group>
                        <field name="date_start"/>
                        <field name="date_end"/>
                        <field name="invoice_date"/>
                    </group>
                    <group>
                        <field name="billed_count"/>
                        <field name="left_out_count"/>
                    </group>
                </group>
                <p class="text-muted" invisible="line_ids">Nothing is due for this period.</p>
                <field name="line_ids" invisible="not line_ids">
                    <list no_open="1" decoration-danger="outcome == 'failed'" decoration-muted="outcome == 'skipped'">
                        <field name="name"/>
                        <field name="partner_id"/>
                        <field name="date_start"/>
                        <field name="date_end"/>
                        <field name="currency_id" column_invisible="1"/>
                        <field name="amount_total" invisible="outcome != 'billed'"/>
                        <field name="outcome" widget="badge" decoration-success="outcome == 'billed'"
                               decoration-danger="outcome == 'failed'" width="130px"/>
                        <field name="reason"/>
                    </list>
                </field>
                <footer>
                    <button name="action_run_now" type="object" string="Run Now" class="btn-primary"/>
                    <button name="action_back" type="object" string="Back" invisible="not wizard_id"/>
                    <button special="cancel" string="Close"/>
                </footer>
            </form>
        </field>
    </record>
</odoo>

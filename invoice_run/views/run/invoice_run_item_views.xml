<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="invoice_run_item_list" model="ir.ui.view">
        <field name="name">invoice.run.item.list</field>
        <field name="model">invoice.run.item</field>
        <field name="arch" type="xml">
            <list create="0" edit="0" delete="0" action="action_open_record" type="object"
                  decoration-danger="state == 'failed'" decoration-muted="state == 'skipped'">
                <header>
                    <button name="action_retry" type="object" string="Retry"/>
                </header>
                <field name="run_id" optional="hide"/>
                <field name="name"/>
                <field name="partner_id"/>
                <field name="date_start"/>
                <field name="date_end"/>
                <field name="move_id" widget="many2one"/>
                <field name="move_state" optional="hide"/>
                <field name="currency_id" column_invisible="1"/>
                <field name="amount_total" invisible="not move_id"/>
                <field name="state" widget="badge" decoration-success="state == 'billed'"
                       decoration-danger="state == 'failed'" decoration-info="state == 'pending'"/>
                <field name="send_state" widget="badge" decoration-success="send_state == 'sent'"
                       decoration-danger="send_state == 'failed'" decoration-info="send_state == 'waiting'"/>
                <field name="reason" column_invisible="1"/>
                <field name="remarks" string="Reason" width="220px"/>
                <button name="action_mend" type="object" string="Mend" icon="fa-wrench" invisible="state != 'failed' or not remedy"/>
                <button name="action_retry" type="object" string="Retry" icon="fa-refresh" invisible="state != 'failed' and send_state != 'failed'"/>
            </list>
        </field>
    </record>

    <record id="invoice_run_item_kanban" model="ir.ui.view">
        <field name="name">invoice.run.item.kanban</field>
        <field name="model">invoice.run.item</field>
        <field name="arch" type="xml">
            <kanban create="0" can_open="0">
                <templates>
                    <t t-name="card">
                        <div class="d-flex justify-content-between gap-2">
                            <a name="action_open_record" type="object" class="fw-bold"><field name="name"/></a>
                            <field name="state" widget="badge" decoration-success="state == 'billed'"
                                   decoration-danger="state == 'failed'" decoration-info="state == 'pending'"/>
                        </div>
                        <field name="partner_id"/>
                        <field name="move_id" class="text-muted"/>
                        <field name="remarks"/>
                        <div class="d-flex gap-2 mt-1" invisible="state != 'failed' and send_state != 'failed'">
                            <button name="action_mend" type="object" class="btn btn-secondary btn-sm" invisible="state != 'failed' or not remedy">Mend</button>
                            <button name="action_retry" type="object" class="btn btn-secondary btn-sm">Retry</button>
                        </div>
                    </t>
                </templates>
            </kanban>
        </field>
    </record>

    <record id="invoice_run_item_search" model="ir.ui.view">
        <field name="name">invoice.run.item.search</field>
        <field name="model">invoice.run.item</field>
        <field name="arch" type="xml">
            <search>
                <field name="name"/>
                <field name="partner_id"/>
                <field name="reason"/>
                <filter name="billed" string="Billed" domain="[('state', '=', 'billed')]"/>
                <filter name="skipped" string="Skipped" domain="[('state', '=', 'skipped')]"/>
                <filter name="failed" string="Failed" domain="[('state', '=', 'failed')]"/>
                <separator/>
                <filter name="to_send" string="Waiting to Be Sent" domain="[('send_state', '=', 'waiting')]"/>
                <filter name="sent" string="Sent" domain="[('send_state', '=', 'sent')]"/>
                <filter name="not_sent" string="Not Sent" domain="[('send_state', '=', 'failed')]"/>
                <group>
                    <filter name="by_state" string="Result" context="{'group_by': 'state'}"/>
                    <filter name="by_reason" string="Reason" context="{'group_by': 'reason'}"/>
                </group>
            </search>
        </field>
    </record>

    <record id="invoice_run_item_action" model="ir.actions.act_window">
        <field name="name">Results</field>
        <field name="res_model">invoice.run.item</field>
        <field name="view_mode">list</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">No result here</p>
            <p>Remove a filter to see the other results, or go back to the run.</p>
        </field>
    </record>
</odoo>

<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="account_move_form" model="ir.ui.view">
        <field name="name">account.move.form</field>
        <field name="model">account.move</field>
        <field name="inherit_id" ref="account.view_move_form"/>
        <field name="arch" type="xml">
            <xpath expr="//field[@name='invoice_outstanding_credits_debits_widget']/.." position="after">
                <div colspan="2" class="text-end text-muted" invisible="not direct_debit_text">
                    <field name="direct_debit_text"/>
                </div>
            </xpath>
            <page id="invoice_tab" position="after">
                <page name="direct_debits" string="Direct Debit" groups="account.group_account_invoice"
                      invisible="not direct_debit_ids and not direct_debit_manual">
                    <div class="alert alert-warning mt-2" role="status" invisible="not direct_debit_manual or not direct_debit_gap">
                        The debits must add up to the total. Difference:
                        <field name="direct_debit_gap" class="w-auto mb-0"/>
                    </div>
                    <group>
                        <group>
                            <field name="billing_period_start" placeholder="The first debit's date"/>
                            <field name="billing_period_end" placeholder="The end of the last debit's month"/>
                        </group>
                        <group>
                            <field name="direct_debit_category_id" options="{'no_create': True}"/>
                            <div colspan="2">
                                <button name="action_regenerate_direct_debits" type="object" string="Regenerate"
                                        class="btn-secondary btn-sm me-2" invisible="state == 'cancel'"/>
                                <span class="text-muted" invisible="not direct_debit_manual">Edited by hand</span>
                            </div>
                        </group>
                    </group>
                    <field name="direct_debit_ids" readonly="state == 'cancel'">
                        <list editable="bottom" default_order="date, id">
                            <field name="currency_id" column_invisible="1"/>
                            <field name="date" readonly="collection_id"/>
                            <field name="amount" readonly="collection_id" sum="Total"/>
                            <field name="amount_open" sum="Total"/>
                            <field name="status" column_invisible="1"/>
                            <field name="status_text" string="Status" widget="badge" decoration-success="status in ('received', 'paid_otherwise')"
                                   decoration-info="status == 'to_collect'" decoration-warning="status == 'held'"
                                   decoration-danger="status in ('overdue', 'returned', 'failed')"/>
                            <button name="action_release_from_online_payment" type="object" string="Release" icon="fa-play"
                                    invisible="not waits_for_online_payment" groups="account.group_account_manager"
                                    confirm="If the online payment is completed after all, the customer pays twice."/>
                            <field name="batch_id" widget="many2one"/>
                        </list>
                    </field>
                </page>
            </page>
        </field>
    </record>
</odoo>

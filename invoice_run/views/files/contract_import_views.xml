<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="contract_import_list" model="ir.ui.view">
        <field name="name">contract.import.list</field>
        <field name="model">contract.import</field>
        <field name="arch" type="xml">
            <list import="0" duplicate="0">
                <field name="create_date" string="Date"/>
                <field name="filename"/>
                <field name="create_uid" string="By"/>
                <field name="company_id" groups="base.group_multi_company"/>
                <field name="currency_id" column_invisible="1"/>
                <field name="monthly_total"/>
                <field name="state" widget="badge" decoration-success="state == 'done'" decoration-danger="state == 'wrong'"/>
            </list>
        </field>
    </record>

    <record id="contract_import_form" model="ir.ui.view">
        <field name="name">contract.import.form</field>
        <field name="model">contract.import</field>
        <field name="arch" type="xml">
            <form duplicate="0">
                <header>
                    <button name="action_preview" type="object" string="Preview" class="btn-primary" invisible="state != 'draft'"/>
                    <button name="action_import" type="object" string="Import" class="btn-primary" invisible="state != 'ready'"/>
                    <button name="action_preview" type="object" string="Check Again" invisible="state != 'wrong'"/>
                    <button name="action_view_subscriptions" type="object" string="Show Subscriptions" class="btn-primary"
                            invisible="state != 'done' or not contract_item_ids"/>
                    <button name="action_retry_failed" type="object" string="Retry Failed"
                            invisible="state != 'done' or not wrong_count or is_working"/>
                    <field name="state" widget="statusbar" statusbar_visible="draft,ready,done"/>
                </header>
                <widget name="job_progress" invisible="not is_working"/>
                <div class="alert alert-danger mb-2" role="status" invisible="state != 'wrong'">
                    Nothing is imported. Mend the wrong rows and choose the file again.
                </div>
                <div class="alert alert-warning mb-2" role="status" invisible="not ignored_columns">
                    These columns are not read: <field name="ignored_columns" class="w-auto mb-0 fw-bold"/>
                </div>
                <sheet>
                    <h1>Import Contracts</h1>
                    <p invisible="state != 'draft'">
                        One row for each line of a contract. Rows with the same contract reference make one subscription.
                        The import bills nothing and mails nobody.
                        <field name="limits" class="w-auto mb-0"/>
                        <a href="/invoice_run/contract_sheet" download="" class="d-block">Download the template</a>
                    </p>
                    <group>
                        <group>
                            <field name="file" filename="filename" readonly="state == 'done' or is_working"
                                   options="{'accepted_file_extensions': '.csv,.tsv,.txt,.xlsx'}"/>
                            <field name="filename" invisible="1"/>
                            <field name="currency_id" invisible="1"/>
                            <field name="summary" invisible="state == 'draft'"/>
                            <field name="monthly_total" invisible="state in ('draft', 'checking')"/>
                        </group>
                        <group invisible="state == 'done' or is_working">
                            <field name="date_order" placeholder="As the file shows"/>
                            <field name="decimal_mark" placeholder="As the file shows"/>
                            <field name="encoding" placeholder="As the file shows"/>
                            <field name="company_id" groups="base.group_multi_company"/>
                        </group>
                    </group>
                    <notebook invisible="state == 'draft'">
                        <page name="wrong" string="Wrong Rows" invisible="not wrong_count" autofocus="1">
                            <field name="wrong_item_ids" readonly="1">
                                <list limit="40" no_open="1">
                                    <field name="name" width="200px"/>
                                    <field name="reason" string="Cause"/>
                                </list>
                            </field>
                        </page>
                        <page name="contracts" string="Contracts" invisible="not contract_item_ids">
                            <field name="contract_item_ids" readonly="1">
                                <list limit="40" no_open="1" decoration-danger="state == 'wrong'" decoration-muted="state == 'known'">
                                    <field name="row" width="50px"/>
                                    <field name="name" string="Contract Reference"/>
                                    <field name="customer_item_id"/>
                                    <field name="next_date"/>
                                    <field name="next_period"/>
                                    <field name="currency_id" column_invisible="1"/>
                                    <field name="company_currency_id" column_invisible="1"/>
                                    <field name="next_amount"/>
                                    <field name="monthly_amount"/>
                                    <field name="state" widget="badge" decoration-success="state == 'created'"/>
                                    <field name="reason"/>
                                </list>
                            </field>
                        </page>
                        <page name="customers" string="Customers">
                            <field name="customer_item_ids" readonly="1">
                                <list limit="40" no_open="1" decoration-danger="state == 'wrong'" decoration-muted="state == 'known'">
                                    <field name="row" width="50px"/>
                                    <field name="name"/>
                                    <field name="state" widget="badge" decoration-success="state == 'created'"/>
                                    <field name="reason"/>
                                </list>
                            </field>
                        </page>
                    </notebook>
                </sheet>
            </form>
        </field>
    </record>

    <record id="contract_import_action" model="ir.actions.act_window">
        <field name="name">Import Contracts</field>
        <field name="res_model">contract.import</field>
        <field name="view_mode">list,form</field>
        <field name="path">contract-imports</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Move in from one sheet</p>
            <p>Customers, running contracts and their mandates, with a preview before anything is saved.</p>
        </field>
    </record>
</odoo>

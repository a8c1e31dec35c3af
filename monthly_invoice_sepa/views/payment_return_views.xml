<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="payment_return_list" model="ir.ui.view">
        <field name="name">payment.return.list.sepa</field>
        <field name="model">payment.return</field>
        <field name="priority">90</field>
        <field name="arch" type="xml">
            <list decoration-muted="state == 'cancelled'">
                <header>
                    <button name="%(account_payment_return_import.action_account_payment_return_import)d" type="action"
                            string="Import Bank File" display="always" groups="account.group_account_manager"/>
                </header>
                <field name="date"/>
                <field name="name"/>
                <field name="collection_id"/>
                <field name="reference" optional="hide"/>
                <field name="reason_id"/>
                <field name="company_id" groups="base.group_multi_company" optional="hide"/>
                <field name="total_amount" string="Amount"/>
                <field name="fee_amount"/>
                <field name="state" widget="badge" decoration-success="state == 'done'" decoration-warning="state in ('draft', 'imported')"/>
                <field name="problem"/>
            </list>
        </field>
    </record>

    <record id="payment_return_form" model="ir.ui.view">
        <field name="name">payment.return.form.sepa</field>
        <field name="model">payment.return</field>
        <field name="inherit_id" ref="account_payment_return.payment_return_form_view"/>
        <field name="arch" type="xml">
            <sheet position="before">
                <div class="alert alert-warning mb-2" role="status" invisible="not problem or state in ('done', 'cancelled')">
                    <field name="problem" class="mb-0"/>
                </div>
            </sheet>
            <xpath expr="//header/button[@name='action_cancel']" position="after">
                <button name="action_cancel" type="object" string="Dismiss" invisible="state != 'imported'"/>
            </xpath>
            <field name="move_id" position="after">
                <field name="answer_id" invisible="not answer_id"/>
            </field>
            <xpath expr="//list/field[@name='date']" position="before">
                <field name="collection_id" options="{'no_create': True, 'no_open': True}" width="260px"
                       domain="[('state', '=', 'collected'), ('company_id', '=', parent.company_id)] + ([('partner_id', '=', partner_id)] if partner_id else [])"/>
            </xpath>
            <xpath expr="//list/field[@name='reference']" position="after">
                <field name="mandate_reference" optional="show" column_invisible="not parent.problem"/>
                <field name="reason_code" optional="hide"/>
                <field name="is_refusal" optional="hide"/>
                <field name="fee_move_id" widget="many2one" optional="hide"/>
            </xpath>
            <xpath expr="//list/field[@name='partner_name']" position="attributes">
                <attribute name="column_invisible">not parent.problem</attribute>
            </xpath>
            <xpath expr="//list/field[@name='date']" position="attributes">
                <attribute name="column_invisible">parent.collection_id</attribute>
            </xpath>
            <xpath expr="//list/field[@name='concept']" position="attributes">
                <attribute name="column_invisible">parent.collection_id</attribute>
            </xpath>
            <xpath expr="//list/field[@name='move_line_ids']" position="attributes">
                <attribute name="column_invisible">parent.collection_id</attribute>
            </xpath>
            <xpath expr="//list/field[@name='partner_id']" position="attributes">
                <attribute name="column_invisible">parent.collection_id</attribute>
            </xpath>
            <field name="expense_account" position="attributes">
                <attribute name="required">expense_amount != 0 and not collection_id</attribute>
            </field>
            <field name="expense_partner_id" position="attributes">
                <attribute name="required">expense_account and not collection_id</attribute>
                <attribute name="column_invisible">parent.collection_id</attribute>
            </field>
        </field>
    </record>

    <record id="payment_return_search" model="ir.ui.view">
        <field name="name">payment.return.search.sepa</field>
        <field name="model">payment.return</field>
        <field name="inherit_id" ref="account_payment_return.payment_return_search_view"/>
        <field name="arch" type="xml">
            <field name="name" position="after">
                <field name="reference"/>
                <field name="collection_id"/>
                <field name="reason_id"/>
                <filter name="waiting" string="Waiting for a Person" domain="[('state', 'in', ('draft', 'imported'))]"/>
            </field>
        </field>
    </record>

    <record id="payment_return_action" model="ir.actions.act_window">
        <field name="name">Returned Debits</field>
        <field name="res_model">payment.return</field>
        <field name="view_mode">list,form</field>
        <field name="view_id" ref="payment_return_list"/>
        <field name="path">returned-debits</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">No debit has come back</p>
            <p>Import your bank's status report or statement, or enter a return by hand.</p>
        </field>
    </record>

    <!-- OCA's own entry opens the same list. -->
    <record id="payment_return_action_list" model="ir.actions.act_window.view">
        <field name="act_window_id" ref="account_payment_return.payment_return_action"/>
        <field name="view_mode">list</field>
        <field name="view_id" ref="payment_return_list"/>
    </record>

    <record id="payment_return_import_form" model="ir.ui.view">
        <field name="name">payment.return.import.form.sepa</field>
        <field name="model">payment.return.import</field>
        <field name="inherit_id" ref="account_payment_return_import.account_payment_return_import_view"/>
        <field name="arch" type="xml">
            <div name="info_alert" position="replace">
                <p name="what_is_read" class="text-muted">
                    A status report (pain.002) or a statement (camt.052, camt.053 or camt.054), alone or in a zip archive,
                    of up to 30 MB. Only its returned direct debits are taken, each once.
                </p>
            </div>
            <field name="data_file" position="attributes">
                <attribute name="filename">file_name</attribute>
            </field>
            <field name="match_after_import" position="attributes">
                <attribute name="string">Book What Matches</attribute>
            </field>
            <field name="match_after_import" position="after">
                <field name="file_name" invisible="1"/>
            </field>
            <label for="journal_id" position="attributes">
                <attribute name="invisible">hide_journal_field</attribute>
            </label>
            <field name="journal_id" position="attributes">
                <attribute name="placeholder">Found from the file</attribute>
            </field>
        </field>
    </record>

    <record id="direct_debit_answer_form" model="ir.ui.view">
        <field name="name">direct.debit.answer.form.sepa</field>
        <field name="model">direct.debit.answer</field>
        <field name="arch" type="xml">
            <form create="0" edit="0" delete="0">
                <widget name="job_progress" invisible="not is_working"/>
                <sheet>
                    <h1><field name="name"/></h1>
                    <group>
                        <group>
                            <field name="booked_count"/>
                            <field name="waiting_count" decoration-danger="waiting_count"/>
                            <field name="known_count"/>
                            <field name="late_fee_count" invisible="not late_fee_count"/>
                            <field name="corrected_count" invisible="not corrected_count"/>
                        </group>
                        <group>
                            <field name="create_uid" string="Imported By"/>
                            <field name="create_date" string="Imported On"/>
                        </group>
                    </group>
                    <field name="return_ids">
                        <list decoration-muted="state == 'cancelled'" no_open="1">
                            <field name="date"/>
                            <field name="name"/>
                            <field name="collection_id"/>
                            <field name="reason_id"/>
                            <field name="total_amount" string="Amount"/>
                            <field name="fee_amount"/>
                            <field name="state" widget="badge" decoration-success="state == 'done'" decoration-warning="state in ('draft', 'imported')"/>
                            <field name="problem"/>
                            <button name="get_formview_action" type="object" string="View" icon="fa-arrow-right"/>
                        </list>
                    </field>
                </sheet>
            </form>
        </field>
    </record>

    <record id="payment_return_reason_list" model="ir.ui.view">
        <field name="name">payment.return.reason.list.sepa</field>
        <field name="model">payment.return.reason</field>
        <field name="arch" type="xml">
            <list editable="bottom">
                <field name="code" required="1"/>
                <field name="name" required="1"/>
                <field name="policy"/>
                <field name="retry_days" width="160px" invisible="policy != 'retry'"/>
                <field name="max_retries" width="160px" invisible="policy != 'retry'"/>
                <field name="mail_customer" width="160px"/>
            </list>
        </field>
    </record>

    <record id="payment_return_reason_action" model="ir.actions.act_window">
        <field name="name">Return Policies</field>
        <field name="res_model">payment.return.reason</field>
        <field name="view_mode">list</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Add a reason code</p>
            <p>Say what happens to a debit that comes back with it. A code that is not listed makes an activity.</p>
        </field>
    </record>
</odoo>

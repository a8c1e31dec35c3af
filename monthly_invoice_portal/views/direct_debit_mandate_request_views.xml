<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="mandate_ask_form" model="ir.ui.view">
        <field name="name">mandate.ask.form</field>
        <field name="model">direct.debit.mandate.ask</field>
        <field name="arch" type="xml">
            <form>
                <p>Each customer gets a mail with a link to sign online. No password is needed.</p>
                <group>
                    <field name="partner_ids" widget="many2many_tags" options="{'no_create': True}"/>
                    <field name="scheme" widget="radio" options="{'horizontal': true}"/>
                    <field name="unreachable_ids" string="Not Asked, for Lack of an Email Address" widget="many2many_tags" invisible="not unreachable_ids"/>
                    <field name="signed_ids" widget="many2many_tags" invisible="not signed_ids"/>
                    <field name="includes_signed" invisible="not signed_ids"/>
                    <field name="former_id" invisible="not choice_ids" required="choice_ids" domain="[('id', 'in', choice_ids)]"
                           options="{'no_create': True, 'no_open': True}"/>
                </group>
                <footer>
                    <button name="action_send" type="object" string="Send" class="btn-primary" data-hotkey="q"/>
                    <button special="cancel" string="Discard" data-hotkey="x"/>
                </footer>
            </form>
        </field>
    </record>

    <record id="mandate_ask_action" model="ir.actions.act_window">
        <field name="name">Ask for a Mandate</field>
        <field name="res_model">direct.debit.mandate.ask</field>
        <field name="view_mode">form</field>
        <field name="target">new</field>
        <field name="context">{'default_partner_ids': context.get('active_ids') if context.get('active_model') == 'res.partner' else []}</field>
        <field name="binding_model_id" ref="base.model_res_partner"/>
        <field name="group_ids" eval="[Command.link(ref('account.group_account_invoice'))]"/>
    </record>

    <record id="mandate_request_list" model="ir.ui.view">
        <field name="name">mandate.request.list</field>
        <field name="model">direct.debit.mandate.request</field>
        <field name="arch" type="xml">
            <list decoration-muted="state == 'cancelled'">
                <header>
                    <button name="%(mandate_ask_action)d" type="action" string="Ask for Mandates" display="always" class="btn-primary"/>
                    <button name="action_approve" type="object" string="Approve"/>
                </header>
                <field name="reference"/>
                <field name="partner_id"/>
                <field name="holder"/>
                <field name="iban" optional="show"/>
                <field name="signed_on"/>
                <field name="expires_on" invisible="state != 'sent'" optional="show"/>
                <field name="company_id" groups="base.group_multi_company"/>
                <field name="state" widget="badge" decoration-warning="state == 'signed'" decoration-success="state == 'approved'"/>
            </list>
        </field>
    </record>

    <record id="mandate_request_kanban" model="ir.ui.view">
        <field name="name">mandate.request.kanban</field>
        <field name="model">direct.debit.mandate.request</field>
        <field name="arch" type="xml">
            <kanban>
                <header>
                    <button name="%(mandate_ask_action)d" type="action" string="Ask for Mandates" display="always" class="btn-primary"/>
                </header>
                <templates>
                    <t t-name="card">
                        <div class="d-flex justify-content-between gap-2">
                            <field name="partner_id" class="fw-bold"/>
                            <field name="state" widget="badge" decoration-warning="state == 'signed'" decoration-success="state == 'approved'"/>
                        </div>
                        <field name="reference" class="text-muted"/>
                        <field name="iban"/>
                    </t>
                </templates>
            </kanban>
        </field>
    </record>

    <record id="mandate_request_form" model="ir.ui.view">
        <field name="name">mandate.request.form</field>
        <field name="model">direct.debit.mandate.request</field>
        <field name="arch" type="xml">
            <form>
                <header>
                    <button name="action_approve" type="object" string="Approve" class="btn-primary" invisible="state != 'signed' or obstacle"/>
                    <button name="action_cancel" type="object" string="Cancel" invisible="state not in ('sent', 'signed')"/>
                    <field name="state" widget="statusbar" statusbar_visible="sent,signed,approved"/>
                </header>
                <div class="alert alert-warning mb-2" role="status" invisible="not obstacle">
                    <field name="obstacle" class="mb-0"/>
                </div>
                <sheet>
                    <h1><field name="reference"/></h1>
                    <group>
                        <group>
                            <field name="partner_id"/>
                            <field name="email" invisible="not email"/>
                            <field name="scheme"/>
                            <field name="expires_on" invisible="state != 'sent'"/>
                            <field name="replaced_ids" widget="many2many_tags" invisible="not replaced_ids"/>
                            <field name="mandate_id" invisible="not mandate_id"/>
                            <field name="company_id" groups="base.group_multi_company"/>
                        </group>
                        <group invisible="not signed_on">
                            <field name="holder"/>
                            <field name="iban"/>
                            <field name="signed_by"/>
                            <field name="place"/>
                            <field name="signed_on"/>
                            <field name="signed_from"/>
                            <field name="document" filename="document_name"/>
                        </group>
                    </group>
                </sheet>
                <chatter/>
            </form>
        </field>
    </record>

    <record id="mandate_request_action" model="ir.actions.act_window">
        <field name="name">Mandate Requests</field>
        <field name="res_model">direct.debit.mandate.request</field>
        <field name="view_mode">list,kanban,form</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">No mandate was asked for yet</p>
            <p>Customers get a link, and sign online.</p>
        </field>
    </record>

    <menuitem id="menu_mandate_requests" action="mandate_request_action" parent="monthly_invoice.menu_collection" sequence="66"/>
</odoo>

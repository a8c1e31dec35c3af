<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_batch_form" model="ir.ui.view">
        <field name="name">direct.debit.batch.form.sepa</field>
        <field name="model">direct.debit.batch</field>
        <field name="inherit_id" ref="monthly_invoice.direct_debit_batch_form"/>
        <field name="arch" type="xml">
            <button name="action_send_to_customers" position="before">
                <button name="action_download_file" type="object" string="Download Bank File" class="btn-primary"
                        invisible="not deadline_text or is_working" groups="account.group_account_manager"/>
                <button name="action_mark_sent" type="object" string="Mark as sent to the bank"
                        invisible="not deadline_text or is_working" groups="account.group_account_manager"/>
            </button>
            <button name="action_retry_failed" position="before">
                <button name="action_write_file_again" type="object" string="Write the File Again"
                        invisible="not downloaded_on or sent_on or state != 'executed'" groups="account.group_account_manager"
                        confirm="Only if the bank does not have the file that was downloaded. Delete your copy of it: the new file has the same identifier."
                        confirm-label="The Bank Does Not Have It"/>
            </button>
            <button name="action_retry_failed" position="attributes">
                <attribute name="invisible" add="is_frozen" separator="or"/>
            </button>
            <xpath expr="//header/button[@name='action_cancel']" position="attributes">
                <attribute name="invisible" add="is_frozen" separator="or"/>
            </xpath>
            <xpath expr="//header/button[@name='action_cancel']" position="after">
                <button name="action_cancel_sent" type="object" string="Cancel All Payments"
                        invisible="state != 'executed' or is_cancelling or not is_frozen" groups="account.group_account_manager"/>
            </xpath>
            <div name="left_out" position="before">
                <div class="alert alert-warning mb-2" role="status" invisible="not changes_text">
                    <b invisible="is_frozen">Changed since the batch was executed. The file will follow when you download it.</b>
                    <b invisible="not is_frozen or sent_on">The file that was downloaded no longer agrees with the facts. If the bank does not have it, write it again.</b>
                    <b invisible="not sent_on">The file at the bank no longer agrees with the facts. Ask the bank to withdraw these debits, or settle with the customers afterwards.</b>
                    <field name="changes_text" class="mb-0 d-block"/>
                </div>
                <div class="alert alert-warning mb-2 d-flex flex-wrap align-items-baseline gap-1" role="status"
                     invisible="not other_scheme_count">
                    <b>A file holds Core or B2B debits, never both. Debits of the other scheme:</b>
                    <field name="other_scheme_count" class="w-auto mb-0"/>
                    <button name="action_other_scheme" type="object" string="Make Their Batch" class="btn-secondary btn-sm"
                            groups="account.group_account_manager"/>
                </div>
                <div class="alert alert-info mb-2" role="status" invisible="is_working or not (notice_text or deadline_text)">
                    <field name="deadline_text" class="mb-0 fw-bold d-block" invisible="not deadline_text"/>
                    <field name="notice_text" class="mb-0 d-block" invisible="not notice_text"/>
                </div>
            </div>
            <div name="button_box" position="inside">
                <button name="action_view_held" type="object" class="oe_stat_button" icon="fa-pause" invisible="not held_count">
                    <field name="held_count" string="Held Back" widget="statinfo"/>
                </button>
                <button name="action_view_returned" type="object" class="oe_stat_button" icon="fa-reply" invisible="not returned_count">
                    <field name="returned_count" widget="statinfo"/>
                </button>
            </div>
            <field name="payment_method_line_id" position="after">
                <field name="sepa_scheme" readonly="state != 'new'" invisible="not is_sepa" placeholder="Core, unless all debits are B2B"/>
            </field>
            <field name="amount_paid" position="attributes">
                <attribute name="invisible">sent_on</attribute>
            </field>
            <field name="amount_paid" position="after">
                <field name="amount_sent" invisible="not sent_on"/>
                <field name="amount_returned" invisible="not sent_on"/>
            </field>
            <field name="executed_on" position="after">
                <field name="sepa_message_id" invisible="not sepa_message_id"/>
                <field name="downloaded_on" invisible="not downloaded_on or sent_on"/>
                <field name="sent_on" invisible="not sent_on"/>
                <field name="not_taken_reason" invisible="not not_taken_reason"/>
                <button name="action_download_file" type="object" string="Download Bank File" class="btn-link p-0 text-start" colspan="2"
                        invisible="not sent_on or not sepa_file_id" groups="account.group_account_manager"/>
            </field>
            <field name="preview_debit_ids" position="attributes">
                <attribute name="context">{'sepa_method_id': payment_method_line_id}</attribute>
            </field>
            <xpath expr="//field[@name='preview_debit_ids']/list/field[@name='date']" position="after">
                <field name="planned_date" width="130px" column_invisible="not parent.is_sepa" decoration-warning="moved_by_notice"/>
                <field name="moved_by_notice" width="140px" column_invisible="not parent.is_sepa"/>
            </xpath>
            <page name="collections" position="after">
                <page name="held" string="Held Back" invisible="not held_count">
                    <p class="text-muted mb-1">
                        These debits wait, and the rest go. Once mended, they are taken by the next batch executed for their date.
                    </p>
                    <field name="held_debit_ids" context="{'sepa_method_id': payment_method_line_id, 'list_view_ref': 'monthly_invoice_sepa.direct_debit_held_list'}"/>
                </page>
            </page>
        </field>
    </record>

    <record id="direct_debit_batch_list" model="ir.ui.view">
        <field name="name">direct.debit.batch.list.sepa</field>
        <field name="model">direct.debit.batch</field>
        <field name="inherit_id" ref="monthly_invoice.direct_debit_batch_list"/>
        <field name="arch" type="xml">
            <field name="amount_total" position="before">
                <field name="returned_count" optional="show" invisible="not returned_count" decoration-danger="returned_count"/>
                <field name="sent_on" optional="show"/>
            </field>
        </field>
    </record>

    <record id="direct_debit_batch_search" model="ir.ui.view">
        <field name="name">direct.debit.batch.search.sepa</field>
        <field name="model">direct.debit.batch</field>
        <field name="inherit_id" ref="monthly_invoice.direct_debit_batch_search"/>
        <field name="arch" type="xml">
            <field name="category_id" position="after">
                <field name="sepa_message_id"/>
            </field>
            <filter name="executed" position="after">
                <filter name="to_send" string="To Send to the Bank"
                        domain="[('state', '=', 'executed'), ('sepa_message_id', '!=', False), ('sent_on', '=', False)]"/>
            </filter>
        </field>
    </record>

    <record id="direct_debit_recall_form" model="ir.ui.view">
        <field name="name">direct.debit.recall.form.sepa</field>
        <field name="model">direct.debit.recall</field>
        <field name="arch" type="xml">
            <form>
                <div class="alert alert-warning" role="status" invisible="sent_on">
                    The file was downloaded. Go on only if the bank does not have it, and delete your copy:
                    the file is written again under the same identifier.
                </div>
                <div class="alert alert-warning" role="status" invisible="not sent_on">
                    The file is at the bank, and cancelling here does not stop it. If the bank collects it all the same,
                    the next batch debits the customer a second time.
                </div>
                <group>
                    <field name="batch_id" readonly="1" force_save="1"/>
                    <field name="collection_id" readonly="1" force_save="1" invisible="not collection_id" options="{'no_open': True}"/>
                    <field name="reason" placeholder="For example: the bank deleted the file at our request"/>
                </group>
                <field name="is_confirmed" class="d-inline-block w-auto"/>
                <label for="is_confirmed"/>
                <footer>
                    <button name="action_confirm" type="object" string="Cancel the Payments" class="btn-primary"/>
                    <button string="Keep Them" special="cancel"/>
                </footer>
            </form>
        </field>
    </record>
</odoo>

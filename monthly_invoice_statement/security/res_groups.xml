<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <!-- Odoo Community gives nobody the right to enter or match statement lines. -->
    <record id="account.group_account_manager" model="res.groups">
        <field name="implied_ids" eval="[Command.link(ref('account.group_account_user'))]"/>
    </record>
</odoo>

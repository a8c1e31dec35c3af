<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <!-- The columns of cdr_csv. Its uniqueid is optional, and one call's records share it. -->
    <record id="format_asterisk" model="invoice.usage.format">
        <field name="name">Asterisk (Master.csv)</field>
        <field name="company_id" eval="False"/>
        <field name="has_header" eval="False"/>
        <field name="duration_unit">minutes</field>
        <field name="column_ids" eval="[
            Command.create({'position': 1, 'heading': 'accountcode', 'role': 'client'}),
            Command.create({'position': 2, 'heading': 'src', 'role': 'identifier'}),
            Command.create({'position': 3, 'heading': 'dst', 'role': 'description'}),
            Command.create({'position': 6, 'heading': 'channel', 'role': 'reference'}),
            Command.create({'position': 7, 'heading': 'dstchannel', 'role': 'reference'}),
            Command.create({'position': 10, 'heading': 'start', 'role': 'time'}),
            Command.create({'position': 12, 'heading': 'end', 'role': 'reference'}),
            Command.create({'position': 14, 'heading': 'billsec', 'role': 'quantity'}),
            Command.create({'position': 15, 'heading': 'disposition', 'skip': 'not_in', 'skip_values': 'ANSWERED'}),
        ]"/>
    </record>

    <!-- The columns of mod_cdr_csv's default template, "example". -->
    <record id="format_freeswitch" model="invoice.usage.format">
        <field name="name">FreeSWITCH (default CSV)</field>
        <field name="company_id" eval="False"/>
        <field name="has_header" eval="False"/>
        <field name="duration_unit">minutes</field>
        <field name="column_ids" eval="[
            Command.create({'position': 2, 'heading': 'caller_id_number', 'role': 'identifier'}),
            Command.create({'position': 3, 'heading': 'destination_number', 'role': 'description'}),
            Command.create({'position': 5, 'heading': 'start_stamp', 'role': 'time'}),
            Command.create({'position': 6, 'heading': 'answer_stamp', 'skip': 'empty'}),
            Command.create({'position': 9, 'heading': 'billsec', 'role': 'quantity'}),
            Command.create({'position': 11, 'heading': 'uuid', 'role': 'reference'}),
            Command.create({'position': 13, 'heading': 'accountcode', 'role': 'client'}),
        ]"/>
    </record>
</odoo>

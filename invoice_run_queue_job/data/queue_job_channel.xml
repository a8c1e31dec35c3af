<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="channel_billing" model="queue.job.channel">
        <field name="name">billing</field>
        <field name="parent_id" ref="queue_job.channel_root"/>
    </record>
</odoo>

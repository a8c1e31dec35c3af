<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="direct_debit_graph" model="ir.ui.view">
        <field name="name">direct.debit.graph</field>
        <field name="model">direct.debit</field>
        <field name="arch" type="xml">
            <graph type="bar">
                <field name="date" interval="month"/>
                <field name="amount_open_company" type="measure"/>
            </graph>
        </field>
    </record>

    <record id="direct_debit_pivot" model="ir.ui.view">
        <field name="name">direct.debit.pivot</field>
        <field name="model">direct.debit</field>
        <field name="arch" type="xml">
            <pivot>
                <field name="date" interval="month" type="row"/>
                <field name="category_id" type="col"/>
                <field name="amount_open_company" type="measure"/>
            </pivot>
        </field>
    </record>

    <record id="direct_debit_analysis_action" model="ir.actions.act_window">
        <field name="name">Cash Expected</field>
        <field name="res_model">direct.debit</field>
        <field name="view_mode">graph,pivot,list</field>
        <field name="domain">[('state', '!=', 'paid'), ('move_state', '=', 'posted')]</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">No open debit</p>
            <p>Post an invoice with a direct debit payment term, and its debits show here by month.</p>
        </field>
    </record>

    <record id="direct_debit_collection_graph" model="ir.ui.view">
        <field name="name">direct.debit.collection.graph</field>
        <field name="model">direct.debit.collection</field>
        <field name="arch" type="xml">
            <graph type="bar" stacked="0">
                <field name="date" interval="month"/>
                <field name="status"/>
                <field name="amount_company" type="measure"/>
            </graph>
        </field>
    </record>

    <record id="direct_debit_collection_pivot" model="ir.ui.view">
        <field name="name">direct.debit.collection.pivot</field>
        <field name="model">direct.debit.collection</field>
        <field name="arch" type="xml">
            <pivot>
                <field name="date" interval="month" type="row"/>
                <field name="status" type="col"/>
                <field name="amount_company" type="measure"/>
            </pivot>
        </field>
    </record>

    <record id="direct_debit_collection_analysis_action" model="ir.actions.act_window">
        <field name="name">Collected and Returned</field>
        <field name="res_model">direct.debit.collection</field>
        <field name="view_mode">graph,pivot,list</field>
        <field name="domain">[('state', 'not in', ['pending', 'skipped', 'failed', 'cancelled'])]</field>
        <field name="help" type="html">
            <p class="o_view_nocontent_smiling_face">Nothing collected yet</p>
            <p>Execute a payment batch, and what it collects shows here by month.</p>
        </field>
    </record>
</odoo>

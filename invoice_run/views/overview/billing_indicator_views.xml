<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <record id="billing_indicator_kanban" model="ir.ui.view">
        <field name="name">billing.indicator.kanban</field>
        <field name="model">billing.indicator</field>
        <field name="arch" type="xml">
            <kanban create="0" edit="0" delete="0" group_create="0" group_edit="0" group_delete="0"
                    records_draggable="0" groups_draggable="0" action="action_open" type="object">
                <field name="section"/>
                <templates>
                    <t t-name="card">
                        <t t-set="alarming" t-value="['trouble', 'check'].includes(record.section.raw_value)"/>
                        <div class="d-flex justify-content-between align-items-baseline gap-3">
                            <field name="name" class="fw-bold"/>
                            <span t-attf-class="badge rounded-pill fs-6 flex-shrink-0 {{ !record.count.raw_value ? 'text-bg-light' : alarming ? 'text-bg-danger' : 'text-bg-info' }}">
                                <field name="count"/>
                            </span>
                        </div>
                        <field name="amount_text" class="fs-2" invisible="not amount_text or not count"/>
                        <field name="description" class="text-muted" invisible="not count"/>
                    </t>
                </templates>
            </kanban>
        </field>
    </record>

    <record id="billing_indicator_form" model="ir.ui.view">
        <field name="name">billing.indicator.form</field>
        <field name="model">billing.indicator</field>
        <field name="arch" type="xml">
            <form create="0" edit="0" delete="0">
                <header>
                    <button name="action_open" type="object" string="Show the Records" class="btn-primary"/>
                </header>
                <sheet>
                    <h1><field name="name"/></h1>
                    <field name="description"/>
                    <group>
                        <field name="count"/>
                        <field name="amount_text" invisible="not amount_text"/>
                    </group>
                </sheet>
                <chatter/>
            </form>
        </field>
    </record>

    <record id="billing_overview_kanban" model="ir.ui.view">
        <field name="name">billing.overview.kanban</field>
        <field name="model">billing.indicator</field>
        <field name="priority">50</field>
        <field name="arch" type="xml">
            <kanban js_class="billing_overview">
                <templates><t t-name="card"/></templates>
            </kanban>
        </field>
    </record>

    <record id="overview_action" model="ir.actions.act_window">
        <field name="name">Billing Overview</field>
        <field name="res_model">billing.indicator</field>
        <field name="view_mode">kanban</field>
        <field name="view_id" ref="billing_overview_kanban"/>
        <field name="path">billing-overview</field>
    </record>

    <record id="indicator_action" model="ir.actions.act_window">
        <field name="name">All Figures</field>
        <field name="res_model">billing.indicator</field>
        <field name="view_mode">kanban</field>
        <field name="domain">[('section', '!=', 'check')]</field>
        <field name="context">{'group_by': 'section'}</field>
    </record>

    <record id="check_action" model="ir.actions.act_window">
        <field name="name">Check Billing</field>
        <field name="res_model">billing.indicator</field>
        <field name="view_mode">kanban</field>
        <field name="path">check-billing</field>
        <field name="domain">[('section', '=', 'check')]</field>
    </record>
</odoo>

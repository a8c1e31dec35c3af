<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <template id="outcome">
        <table t-foreach="documents" t-as="document" class="table table-sm mb-3">
            <tr t-foreach="document['differences']" t-as="one">
                <td t-out="one.label"/>
                <td>
                    <t t-if="one.date_start" t-out="one.subscription_id._name_period(one.date_start, one.date_end)"/>
                </td>
                <td class="text-end"><span t-field="one.amount"/></td>
            </tr>
            <tr class="fw-bold">
                <td colspan="2"><t t-out="document['when']"/>, without tax</td>
                <td class="text-end">
                    <span t-out="document['amount']"
                          t-options="{'widget': 'monetary', 'display_currency': document['differences'][0].currency_id}"/>
                </td>
            </tr>
        </table>
        <p t-foreach="remarks" t-as="remark" class="mb-1" t-out="remark"/>
        <p t-if="not documents and not remarks">Nothing is charged or credited.</p>
    </template>

    <record id="sale_subscription_difference_list" model="ir.ui.view">
        <field name="name">sale.subscription.difference.list</field>
        <field name="model">sale.subscription.difference</field>
        <field name="arch" type="xml">
            <list create="0" edit="0" delete="0" decoration-muted="state == 'lapsed'">
                <field name="kind"/>
                <field name="label" string="Line"/>
                <field name="date_start"/>
                <field name="date_end"/>
                <field name="currency_id" column_invisible="1"/>
                <field name="amount"/>
                <field name="move_id" widget="many2one"/>
                <field name="state" widget="badge" decoration-info="state == 'pending'" decoration-success="state == 'billed'"/>
            </list>
        </field>
    </record>
</odoo>

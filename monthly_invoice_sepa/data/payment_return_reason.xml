<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="reason_ac01" model="payment.return.reason">
        <field name="code">AC01</field>
        <field name="name">Wrong account number</field>
        <field name="policy">hold</field>
        <field name="mail_customer" eval="True"/>
    </record>
    <record id="reason_ac04" model="payment.return.reason">
        <field name="code">AC04</field>
        <field name="name">Account closed</field>
        <field name="policy">hold</field>
        <field name="mail_customer" eval="True"/>
    </record>
    <record id="reason_ac06" model="payment.return.reason">
        <field name="code">AC06</field>
        <field name="name">Account blocked</field>
        <field name="policy">hold</field>
        <field name="mail_customer" eval="True"/>
    </record>
    <record id="reason_ac13" model="payment.return.reason">
        <field name="code">AC13</field>
        <field name="name">Consumer account under a business mandate</field>
    </record>
    <record id="reason_ag01" model="payment.return.reason">
        <field name="code">AG01</field>
        <field name="name">Direct debits not allowed on this account</field>
        <field name="policy">hold</field>
        <field name="mail_customer" eval="True"/>
    </record>
    <record id="reason_ag02" model="payment.return.reason">
        <field name="code">AG02</field>
        <field name="name">Wrong transaction code or sequence type</field>
    </record>
    <record id="reason_am04" model="payment.return.reason">
        <field name="code">AM04</field>
        <field name="name">Insufficient funds</field>
        <field name="policy">retry</field>
        <field name="mail_customer" eval="True"/>
    </record>
    <record id="reason_am05" model="payment.return.reason">
        <field name="code">AM05</field>
        <field name="name">Duplicate collection</field>
    </record>
    <record id="reason_be05" model="payment.return.reason">
        <field name="code">BE05</field>
        <field name="name">Creditor identifier not recognised</field>
    </record>
    <record id="reason_cnor" model="payment.return.reason">
        <field name="code">CNOR</field>
        <field name="name">Creditor's bank not reachable</field>
    </record>
    <record id="reason_dnor" model="payment.return.reason">
        <field name="code">DNOR</field>
        <field name="name">Debtor's bank not reachable</field>
    </record>
    <record id="reason_dt01" model="payment.return.reason">
        <field name="code">DT01</field>
        <field name="name">Wrong date</field>
    </record>
    <record id="reason_ed05" model="payment.return.reason">
        <field name="code">ED05</field>
        <field name="name">Settlement failed</field>
    </record>
    <record id="reason_ff01" model="payment.return.reason">
        <field name="code">FF01</field>
        <field name="name">Wrong file format</field>
    </record>
    <record id="reason_md01" model="payment.return.reason">
        <field name="code">MD01</field>
        <field name="name">No valid mandate</field>
        <field name="policy">hold</field>
        <field name="mail_customer" eval="True"/>
    </record>
    <record id="reason_md02" model="payment.return.reason">
        <field name="code">MD02</field>
        <field name="name">Mandate details missing or wrong</field>
        <field name="policy">hold</field>
        <field name="mail_customer" eval="True"/>
    </record>
    <record id="reason_md06" model="payment.return.reason">
        <field name="code">MD06</field>
        <field name="name">Refund asked for by the customer</field>
    </record>
    <record id="reason_md07" model="payment.return.reason">
        <field name="code">MD07</field>
        <field name="name">Customer deceased</field>
        <field name="policy">hold</field>
    </record>
    <record id="reason_ms02" model="payment.return.reason">
        <field name="code">MS02</field>
        <field name="name">Refused by the customer</field>
    </record>
    <record id="reason_ms03" model="payment.return.reason">
        <field name="code">MS03</field>
        <field name="name">Not stated by the bank</field>
        <field name="policy">retry</field>
        <field name="mail_customer" eval="True"/>
    </record>
    <record id="reason_rc01" model="payment.return.reason">
        <field name="code">RC01</field>
        <field name="name">Wrong BIC</field>
    </record>
    <record id="reason_rr01" model="payment.return.reason">
        <field name="code">RR01</field>
        <field name="name">Debtor's account or identification missing</field>
    </record>
    <record id="reason_rr02" model="payment.return.reason">
        <field name="code">RR02</field>
        <field name="name">Debtor's name or address missing</field>
    </record>
    <record id="reason_rr03" model="payment.return.reason">
        <field name="code">RR03</field>
        <field name="name">Creditor's name or address missing</field>
    </record>
    <record id="reason_rr04" model="payment.return.reason">
        <field name="code">RR04</field>
        <field name="name">Regulatory reason</field>
    </record>
    <record id="reason_sl01" model="payment.return.reason">
        <field name="code">SL01</field>
        <field name="name">Stopped by a service of the customer's bank</field>
    </record>
</odoo>

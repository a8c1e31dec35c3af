<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <record id="payment_term_01" model="account.payment.term">
        <field name="name">01-Immediate Payment</field>
        <field name="sequence">101</field>
    </record>
    <record id="payment_term_02" model="account.payment.term">
        <field name="name">02-Immediate Payment - Chorus</field>
        <field name="sequence">102</field>
    </record>
    <record id="payment_term_03" model="account.payment.term">
        <field name="name">03-Immediate Direct Debit</field>
        <field name="sequence">103</field>
        <field name="debit_plan">invoice_date</field>
    </record>
    <record id="payment_term_04" model="account.payment.term">
        <field name="name">04-Direct Debit at the Beginning of Next Month</field>
        <field name="sequence">104</field>
        <field name="debit_plan">next_month</field>
    </record>
    <record id="payment_term_05" model="account.payment.term">
        <field name="name">05-Direct Debit at the End of the Month</field>
        <field name="sequence">105</field>
        <field name="debit_plan">month_end</field>
    </record>
    <record id="payment_term_06" model="account.payment.term">
        <field name="name">06-Monthly Direct Debit January (Start of Month)</field>
        <field name="sequence">106</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">1</field>
    </record>
    <record id="payment_term_07" model="account.payment.term">
        <field name="name">07-Monthly Direct Debit February (Start of Month)</field>
        <field name="sequence">107</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">2</field>
    </record>
    <record id="payment_term_08" model="account.payment.term">
        <field name="name">08-Monthly Direct Debit March (Start of Month)</field>
        <field name="sequence">108</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">3</field>
    </record>
    <record id="payment_term_09" model="account.payment.term">
        <field name="name">09-Monthly Direct Debit April (Start of Month)</field>
        <field name="sequence">109</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">4</field>
    </record>
    <record id="payment_term_10" model="account.payment.term">
        <field name="name">10-Monthly Direct Debit May (Start of Month)</field>
        <field name="sequence">110</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">5</field>
    </record>
    <record id="payment_term_11" model="account.payment.term">
        <field name="name">11-Monthly Direct Debit June (Start of Month)</field>
        <field name="sequence">111</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">6</field>
    </record>
    <record id="payment_term_12" model="account.payment.term">
        <field name="name">12-Monthly Direct Debit July (Start of Month)</field>
        <field name="sequence">112</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">7</field>
    </record>
    <record id="payment_term_13" model="account.payment.term">
        <field name="name">13-Monthly Direct Debit August (Start of Month)</field>
        <field name="sequence">113</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">8</field>
    </record>
    <record id="payment_term_14" model="account.payment.term">
        <field name="name">14-Monthly Direct Debit September (Start of Month)</field>
        <field name="sequence">114</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">9</field>
    </record>
    <record id="payment_term_15" model="account.payment.term">
        <field name="name">15-Monthly Direct Debit October (Start of Month)</field>
        <field name="sequence">115</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">10</field>
    </record>
    <record id="payment_term_16" model="account.payment.term">
        <field name="name">16-Monthly Direct Debit November (Start of Month)</field>
        <field name="sequence">116</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">11</field>
    </record>
    <record id="payment_term_17" model="account.payment.term">
        <field name="name">17-Monthly Direct Debit December (Start of Month)</field>
        <field name="sequence">117</field>
        <field name="debit_plan">monthly</field>
        <field name="debit_month">12</field>
    </record>
</odoo>

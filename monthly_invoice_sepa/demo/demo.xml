<?xml version="1.0" encoding="utf-8"?>
<odoo noupdate="1">
    <function model="billing.demo" name="_load_monthly_invoice_sepa"/>
</odoo>

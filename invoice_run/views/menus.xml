<?xml version="1.0" encoding="utf-8"?>
<odoo>
    <menuitem id="menu_billing" name="Recurring Billing" parent="account.menu_finance" sequence="2"
              groups="account.group_account_invoice">
        <menuitem id="menu_overview" name="Overview" action="overview_action" sequence="1"
                  groups="account.group_account_manager"/>
        <menuitem id="menu_check" action="check_action" sequence="2" groups="account.group_account_manager"/>
        <menuitem id="menu_sources" name="What to Bill" sequence="10">
            <menuitem id="menu_subscriptions" action="subscription_oca.sale_subscription_action" sequence="10"/>
            <menuitem id="menu_price_rises" action="price_rise_action" sequence="15"/>
            <menuitem id="menu_contract_imports" action="contract_import_action" sequence="90"
                      groups="account.group_account_manager"/>
        </menuitem>
        <menuitem id="menu_invoicing" name="Invoicing" sequence="30">
            <menuitem id="menu_schedules" action="invoice_schedule_action" sequence="10"/>
            <menuitem id="menu_invoice_runs" action="invoice_run_action" sequence="20"/>
        </menuitem>
    </menuitem>

    <menuitem id="menu_revenue" action="revenue_action" parent="account.account_reports_management_menu" sequence="20"
              groups="account.group_account_invoice"/>

    <menuitem id="menu_billing_configuration" name="Recurring Billing"
              parent="account.menu_finance_configuration" sequence="3">
        <menuitem id="menu_categories" action="sale_subscription_category_action" sequence="10"/>
        <menuitem id="menu_filters" action="invoice_run_filter_action" sequence="20"/>
    </menuitem>

    <menuitem id="menu_subscription_categories" name="Categories" action="sale_subscription_category_action"
              parent="subscription_oca.sale_subscription_configuration_menu" sequence="3"/>
</odoo>

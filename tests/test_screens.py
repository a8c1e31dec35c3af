"""Every menu entry of ours, and a record behind it, opens without an error for each role."""

import re

from playwright.sync_api import expect

from devenv import project

# The numbers of documents, such as DD/2027/00012, that their cell is too narrow for.
CUT_NUMBERS = r"""() => [...document.querySelectorAll(".o_data_cell, .o_data_cell *")]
    .filter(cell => cell.clientWidth && cell.scrollWidth > cell.clientWidth)
    .map(cell => cell.innerText).filter(text => /^[A-Z]+[/][0-9/]+$/.test(text))"""


def our_entries(server, session):
    ours = server.database.sql(
        "SELECT res_id FROM ir_model_data WHERE model = 'ir.ui.menu' AND module = ANY(%s)",
        project.addons(),
    )
    menus = session.get(f"{server.url}/web/webclient/load_menus").json()
    entries = (menus.get(str(id_)) for [id_] in ours)
    return {menu["actionID"]: menu["name"] for menu in entries if menu and menu["actionID"]}


def tour(browser, login):
    page, entries = browser.page, our_entries(browser.server, browser.server.session(login))
    cut = []
    for number, (action, name) in enumerate(entries.items()):
        # After the first, without loading the web client again.
        if number:
            page.evaluate(
                "id => odoo.__WOWL_DEBUG__.root.env.services.action"
                ".doAction(id, {clearBreadcrumbs: true})",
                action,
            )
        else:
            browser.open(action)
        label = f"{login}-{re.sub('[^a-z]+', '-', name.lower())}"
        browser.screenshot(label)
        cut += [(name, text) for text in page.evaluate(CUT_NUMBERS)]
        row = page.locator(".o_list_view .o_data_row:not(.o_selected_row) .o_data_cell").first
        if row.count():
            row.click()
            page.locator(".o_form_view, .o_selected_row").first.wait_for()
            browser.screenshot(f"{label}-record")
            cut += [(name, text) for text in page.evaluate(CUT_NUMBERS)]
        expect(page.locator(".modal-title").filter(has_text="Odoo")).to_have_count(0)
        expect(page.locator(".o_error_dialog")).to_have_count(0)
    assert cut == []
    return set(entries.values())


def test_every_screen_as_administrator_and_as_invoicing_user(server, browse):
    group = server.ref("account.group_account_invoice")
    values = {"name": "Invoicing", "login": "clerk", "password": "clerk", "group_ids": [group]}
    server.call("res.users", "create", values)
    admin = browse(server)
    everything, clerks = tour(admin, "admin"), tour(browse(server, "clerk"), "clerk")
    assert {"Invoice Runs", "Direct Debits", "Cash Expected"} <= clerks
    assert {"Overview", "Check Billing"} <= everything - clerks

    admin.open("invoice_run.indicator_action")
    admin.page.locator(".o_kanban_record").filter(has_text="Cash expected").click()
    expect(admin.page.locator(".o_graph_canvas_container canvas")).to_be_visible()
    admin.open("sale.action_sale_config_settings")
    admin.page.locator("#direct_debit_bank_journal").scroll_into_view_if_needed()
    expect(admin.page.get_by_text("Everything is set up.")).to_be_visible()
    admin.screenshot("settings")
    admin.open("account.action_payment_term_form", server.ref("monthly_invoice.payment_term_15"))
    expect(admin.field("example_preview")).to_contain_text("333.34")
    admin.screenshot("payment-term")
    admin.open(
        "subscription_oca.sale_subscription_template_act_window",
        server.ref("monthly_invoice.template_three_years"),
    )
    admin.screenshot("template")
    [(invoice, subscription)] = server.database.sql(
        "SELECT move_id, subscription_id FROM direct_debit JOIN account_move m ON m.id = move_id"
        " GROUP BY 1, 2 ORDER BY count(*) DESC, 1 LIMIT 1"
    )
    admin.open("subscription_oca.sale_subscription_action", subscription)
    admin.tab("Periods")
    expect(admin.rows("claim_ids").first).to_contain_text("Invoiced")
    admin.screenshot("subscription-periods")
    admin.page.goto(f"{server.url}/my/invoices/{invoice}")
    expect(admin.page.locator("#direct_debits tbody tr")).to_have_count(12)
    admin.page.locator("#direct_debits").scroll_into_view_if_needed()
    admin.screenshot("portal")

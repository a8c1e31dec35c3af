"""What the pipeline puts on a contract's invoices."""

from unittest.mock import patch

from odoo import Command
from odoo.exceptions import UserError

from odoo.addons.invoice_run.tests.common import SALES, day

from .common import ExtraCase


class TestTerms(ExtraCase):
    def test_each_invoice_takes_a_term_until_nothing_is_left(self):
        lines = self.extra() | self.extra(3.13) | self.extra(-60)
        self.assertEqual(lines.mapped("price_term"), [30, 1.04, -20])
        invoices = [self.bill() for _ in range(4)]
        self.assertEqual(
            [self.taken(invoice) for invoice in invoices],
            [[30, 1.04, -20], [30, 1.04, -20], [30, 1.05, -20], []],
        )
        self.assertEqual(self.items(invoices[1])[0].name, "Connection (2/3)")
        self.assertEqual(self.amounts(lines[1]), (3.13, 0, 3.13, 0))
        self.assertRecordValues(lines, [{"state": "done", "progress": 100, "terms_billed": 3}] * 3)
        self.assertEqual(lines[0].invoice_ids.ids, [invoice.id for invoice in invoices[:3]])

    def test_the_window(self):
        self.extra(120, 4, date_from="2027-03-11", date_to="2027-04-10")
        self.extra(7, 2, date_from="2027-01-01", date_to="2027-02-01")
        self.assertEqual(self.taken(self.bill()), [7])
        self.assertEqual(self.taken(self.bill(on="2027-03-11")), [30])
        last = self.bill(on="2027-04-10")
        self.assertEqual(self.taken(last), [90])
        self.assertEqual(self.items(last).name, "Connection (2/4 and the rest)")

    def test_catch_up_drafts_of_one_chunk_take_different_terms(self):
        contract = self.subscribe(self.drafting, "2026-12-10")
        line = self.extra(contract=contract)
        self.daily_job()
        self.assertEqual(len(contract.invoice_ids), 4)
        self.assertEqual(
            self.items(contract.invoice_ids).mapped("name"),
            ["Connection (1/3)", "Connection (2/3)", "Connection (3/3)"],
        )
        self.assertEqual(self.amounts(line), (0, 90, 90, 0))
        self.assertEqual(self.taken(self.contract.invoice_ids), [])

    def test_invoices_made_from_orders(self):
        self.product.invoice_policy = "order"
        contract = self.subscribe(
            self.new_template(invoicing_mode="sale_and_invoice"), "2027-02-10"
        )
        line = self.extra(contract=contract)
        contract.manual_invoice()
        self.assertEqual(contract.invoice_ids.mapped("amount_total"), [130, 130])
        self.assertEqual(self.amounts(line), (60, 30, 60, 30))

    def test_a_negative_total_becomes_a_credit_note(self):
        contract = self.subscribe(self.drafting)
        rebate, fee = self.extra(-450, contract=contract), self.extra(contract=contract)
        note = self.bill(contract)
        self.assertEqual((note.move_type, note.amount_total), ("out_refund", 20))
        self.assertEqual(self.amounts(rebate), (0, -450, -150, -300))
        self.assertEqual(self.items(self.bill(contract))[0].name, "Connection (2/3)")
        note.action_post()
        self.assertEqual(self.amounts(rebate), (-150, -300, -300, -150))
        self.assertEqual(self.amounts(fee), (30, 60, 60, 30))

    def test_a_line_for_another_journal_is_left_out_with_a_reason(self):
        line = self.extra(journal_ids=self.other_journal.ids)
        invoice = self.bill()
        self.assertEqual(self.taken(invoice), [])
        self.assertIn("other journals: Connection", invoice.invoice_run_item_ids.reason)
        self.assertIn(self.journal.name, line.warning)
        line.journal_ids |= self.journal
        self.assertFalse(line.warning)
        self.assertEqual(self.taken(self.bill()), [30])

    def test_a_salesperson_bills_them_too(self):
        line = self.extra()
        self.contract.with_user(self.new_user("seller", SALES)).manual_invoice()
        self.assertEqual(line.amount_invoiced, 30)

    def test_a_failed_invoice_takes_nothing_and_fails_alone(self):
        broken = self.subscribe(self.posting)
        account = self.journal.default_account_id.copy()
        lines = self.extra() | self.extra(contract=broken, account_id=account.id)
        account.active = False
        self.daily_job()
        self.assertEqual(self.runs().failed_count, 1)
        self.assertEqual(lines.mapped("total_amount_invoiced"), [30, 0])

    def queries(self, count, with_lines):
        contracts = self.contract.create(
            [self.subscription_values(self.drafting, journal_id=self.journal.id)] * count
        )
        if with_lines:
            self.lines.create(
                [{"polissa_id": c.id, "name": "X", "price_unit": 9, "term": 3} for c in contracts]
            )
        contracts.action_invoice_ahead()  # so that the lines have a history to read
        self.env.invalidate_all()
        before = self.env.cr.sql_log_count
        contracts.action_invoice_ahead()
        self.env.flush_all()
        spent = self.env.cr.sql_log_count - before
        self.assertEqual(len(self.items(contracts.invoice_ids)), 2 * count * with_lines)
        return spent

    def test_no_query_per_invoice(self):
        few, many = (self.queries(n, True) - self.queries(n, False) for n in (2, 10))
        self.assertLessEqual(many, few + 1)

    def test_invoices_without_extra_lines_cost_two_queries_a_chunk(self):
        contracts = self.contract.create([self.subscription_values(self.posting)] * 5)
        with patch.object(self.env.cr, "execute", wraps=self.env.cr.execute) as execute:
            contracts.manual_invoice()
            self.env.flush_all()
        ours = [call for call in execute.call_args_list if "giscedata" in str(call.args[0])]
        self.assertEqual((len(contracts.invoice_ids), len(ours)), (5, 2))


class TestInvoiceLine(ExtraCase):
    def test_an_ending_gives_back_no_part_of_it(self):
        self.extra(term=1, date_line_from="2027-03-20", date_line_to="2027-03-31")
        self.assertEqual(self.bill().amount_untaxed, 190)
        credit = self.contract.end_on("2027-03-10", proration="day")
        self.assertEqual(credit.amount_untaxed, 96.77)

    def test_it_carries_the_details_of_the_extra_line(self):
        account, tax = self.journal.default_account_id.copy(), self.tax(10)
        product = self.new_product(taxes_id=self.tax(5).ids)
        account.tax_ids = self.tax(7)
        line = self.extra(
            22.5,
            quantity=4,
            product_id=product.id,
            account_id=account.id,
            tax_ids=tax.ids,
            date_line_from="2026-10-01",
            date_line_to="2026-10-31",
        )
        self.extra(5, 1, product_id=product.id, tax_ids=False, date_line_to="2026-01-01")
        self.extra(account_id=account.id)
        self.assertEqual(line.price_subtotal, 90)
        taxed, untaxed, plain = self.items(self.bill())
        self.assertFalse(plain.tax_ids)
        expected = {
            "product_id": product.id,
            "account_id": account.id,
            "tax_ids": tax.ids,
            "quantity": 4,
            "price_total": 33,
            "start_date": day("2026-10-01"),
            "end_date": day("2026-10-31"),
        }
        self.assertRecordValues(taxed, [expected])
        expected = {"name": "Connection", "tax_ids": [], "start_date": day("2026-01-01")}
        self.assertRecordValues(untaxed, [expected])

    def test_analytic_distribution_models_apply(self):
        plan = self.env["account.analytic.plan"].create({"name": "Sites"})
        site = self.env["account.analytic.account"].create({"name": "North", "plan_id": plan.id})
        distribution = {str(site.id): 100}
        self.env["account.analytic.distribution.model"].create(
            {"partner_id": self.customer.id, "analytic_distribution": distribution}
        )
        self.extra()
        self.assertEqual(self.items(self.bill()).analytic_distribution, distribution)

    def test_what_nobody_chose_follows_the_product_and_no_archived_tax_is_billed(self):
        old, reduced = self.tax(20), self.tax(10)
        product = self.new_product(taxes_id=old.ids)
        account, distribution = self.journal.default_account_id.copy(), self.new_analytic()
        self.extra(300, product_id=product.id)
        self.extra(300, product_id=product.id, tax_ids=reduced.ids)
        old.active = False
        self.assertRaisesRegex(UserError, "“T20” is archived", self.bill)
        product.write({"taxes_id": self.tax(21).ids, "property_account_income_id": account.id})
        self.env["account.analytic.distribution.model"].create(
            {"product_id": product.id, "analytic_distribution": distribution}
        )
        today = {"account_id": account.id, "analytic_distribution": distribution}
        self.assertRecordValues(
            self.items(self.bill()), [today | {"price_total": t} for t in (121, 110)]
        )
        reduced.active = False
        invoice = self.bill()
        self.assertEqual(self.items(invoice).mapped("price_total"), [121, 121])
        self.assertEqual(invoice.invoice_run_item_ids.reason, "Archived, and replaced: T10.")

    def test_empty_cells_in_an_import_take_the_products_price_and_tax(self):
        product = self.new_product(taxes_id=self.tax(20).ids)
        names = ["polissa_id/.id", "product_id/.id", "quantity", "price_unit", "tax_ids"]
        self.lines.load(names, [[str(self.contract.id), str(product.id), "", "", ""]])
        self.assertEqual(self.items(self.bill()).price_total, 120)

    def test_a_section_that_hides_its_lines_hides_no_extra_line(self):
        section = {"display_type": "line_section", "name": "All in", "collapse_composition": True}
        self.contract.sale_subscription_line_ids = [Command.create(section | {"sequence": 1})]
        self.extra()
        self.assertEqual(self.items(self.bill()).parent_id.name, "Other")

    def test_the_fiscal_position_maps_taxes_and_account(self):
        excluded, included = self.tax(20), self.tax(21, price_include_override="tax_included")
        income, abroad = self.journal.default_account_id, self.journal.default_account_id.copy()
        mapping = {"account_src_id": income.id, "account_dest_id": abroad.id}
        position = self.env["account.fiscal.position"].create(
            {"name": "Reduced", "account_ids": [Command.create(mapping)]}
        )
        reduced = self.tax(
            4, fiscal_position_ids=position.ids, original_tax_ids=(excluded | included).ids
        )
        self.extra(tax_ids=excluded.ids, account_id=income.id)
        gross = self.extra(363, tax_ids=included.ids, account_id=income.id)
        self.assertEqual(self.items(self.bill()).mapped("price_total"), [36, 121])
        self.contract.fiscal_position_id = position
        items = self.items(self.bill())
        self.assertEqual((items.tax_ids, items.account_id), (reduced, abroad))
        self.assertEqual(items.mapped("price_total"), [31.2, 104])
        self.assertEqual(self.amounts(gross), (242, 121, 242, 121))

    def test_an_invoice_in_another_currency(self):
        line, pound = self.extra(100), self.env.ref("base.GBP")
        pound.write({"active": True, "rate_ids": [Command.create({"rate": 0.5})]})
        self.contract.pricelist_id = self.pricelist.copy({"currency_id": pound.id})
        invoice = self.bill()
        self.assertEqual((invoice.currency_id, self.taken(invoice)), (pound, [16.67]))
        self.assertEqual(self.amounts(line), (33.33, 66.67, 33.33, 66.67))
        self.credit(invoice)
        self.assertEqual(self.amounts(line), (0, 100, 0, 100))

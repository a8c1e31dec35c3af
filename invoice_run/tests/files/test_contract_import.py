from datetime import date
from unittest.mock import patch

from odoo.exceptions import UserError

from ..file_case import FileCase

HEAD = (
    "Contract Reference;Customer;Customer Reference;Email;Template;Start Date;Next Invoice Date;"
    "Finish Date;Product;Quantity;Unit Price\n"
)
SHEET = HEAD + (
    "K-1;Odile Farrant;F1;odile@example.com;Each month;01/03/2024;01/04/2027;;HOST;2;29,90\n"
    "K-2;Garage Esteve;E1;;Each year;15/06/2021;15/06/2027;;Shared hosting;1;1 200\n"
    "K-1;;;;;;;;HOST;1;-10\n"
    "K-3;Odile Farrant;F1;;Each month;20/05/2027;;;HOST;;\n"
)


class TestContractImport(FileCase):
    def imported(self):
        return self.env["sale.subscription"].search([("code", "=like", "K-%")], order="code")

    def counts(self):
        names = (
            "res.partner",
            "sale.subscription",
            "sale.subscription.line",
            "account.move",
            "mail.mail",
        )
        return [self.env[name].with_context(active_test=False).search_count([]) for name in names]

    def test_the_preview_shows_what_will_be_and_creates_nothing(self):
        before, job = (
            self.counts(),
            self.preview(SHEET.replace("Unit Price", "Unit Price;Salesperson")),
        )
        self.assertEqual(self.counts(), before)
        self.assertRecordValues(
            job, [{"state": "ready", "monthly_total": 179.8, "ignored_columns": "Salesperson"}]
        )
        self.assertIn("Customers: 2 to create", job.summary)
        self.assertRecordValues(
            job.contract_item_ids,
            [
                {"name": "K-1", "next_date": date(2027, 4, 1), "next_amount": 49.8},
                {"name": "K-2", "next_date": date(2027, 6, 15), "next_amount": 1200},
                {"name": "K-3", "next_date": date(2027, 5, 20), "next_amount": 30},
            ],
        )

    def test_billing_goes_on_from_the_next_invoice_and_the_same_sheet_changes_nothing(self):
        before, job = self.counts(), self.move_in(SHEET)
        job.action_import()
        after = self.counts()
        self.assertEqual([b - a for a, b in zip(before, after, strict=True)], [2, 3, 4, 0, 0])
        self.assertEqual((job.state, set(self.imported().mapped("in_progress"))), ("done", {True}))
        self.daily_job("2027-04-01")
        self.assertEqual(self.imported().invoice_ids.mapped("amount_untaxed"), [49.8])
        self.travel("2027-08-01")
        after, again = self.counts(), self.move_in(SHEET)
        self.assertEqual((self.counts(), again.monthly_total), (after, 179.8))
        self.assertIn("Contracts: 0 created, 3 there already", again.summary)
        self.assertIn(
            "differ", self.preview(SHEET.replace("29,90", "31")).contract_item_ids[0].reason
        )

    def test_wrong_rows_are_named_by_number_and_nothing_is_imported(self):
        for name in ("Twin A", "Twin B"):
            self.new_customer(name, email="twins@example.com")
        self.new_template(name="A year", recurring_rule_boundary="limited", recurring_rule_count=12)
        self.subscribe(code="OLD")
        rows = {
            "A;Ann;;;Each month;01/03/2024;;;HOST;1;5": "needs a “Next Invoice Date”",
            "B;Ann;;;A year;01/03/2024;01/04/2027;;HOST;1;5": "finished on 02/28/2025",
            "C;Ann;;;Weekly;01/04/2027;;;HOST;1;5": "no template “Weekly”",
            "D;Ann;;;Each month;01/04/2027;;;;1;5": "product is empty",
            "E;Ann;;twins@example.com;Each month;01/04/2027;;;HOST;1;5": "Twin A, Twin B",
            "K-1;;;;Each year;;;;HOST;1;5": "“Template” differs from row 2",
            "OLD;Ann;;;Each month;01/04/2027;;;HOST;1;5": "exists already",
            "F;Ann;;;Each month;01/04/2027;01/03/2027;;HOST;1;5": "before the start",
            "G;Bob;F1;;Each month;01/04/2027;;;HOST;1;5": "“Odile Farrant”, with another name",
            "H;Ann;;;Each month;01/04/2027;;;HOST;1;five": "not a number",
            ";Ann;;;Each month;01/04/2027;;;HOST;1;5": "contract reference is empty",
        }
        before, job = self.counts(), self.preview(SHEET + "\n".join(rows))
        found = zip(job.wrong_item_ids.mapped("reason"), rows.values(), strict=True)
        for number, (reason, cause) in enumerate(found, 6):
            self.assertRegex(reason, f"^Row {number}: .*{cause}")
        self.assertRaisesRegex(UserError, "no wrong row", job.action_import)
        self.assertEqual(self.counts(), before)

    def test_a_typed_finish_date_may_be_past(self):
        job = self.move_in(HEAD + "K-1;Ann;;;Each month;2024-03-01;2025-03-01;2025-02-28;HOST;1;5")
        self.daily_job()
        self.assertEqual((job.monthly_total, self.imported().invoice_ids.ids), (0, []))

    def test_customers_are_found_by_reference_tax_id_or_email(self):
        by_ref, by_vat = (
            self.new_customer("A", ref="r-1"),
            self.new_customer("B", vat="FR23334175221", is_company=True),
        )
        self.new_customer("B's accountant", parent_id=by_vat.id)
        by_mail = self.new_customer("C", ref="r-3", email="C <Shared@example.com>")
        job = self.move_in(
            "Client;Référence client;Tax ID;E-mail\n;R-1;;\nB Ltd;;23 334 175 "
            "221;\nC;;;shared@example.com\nD;r-4;;shared@example.com"
        )
        self.assertEqual(
            job.customer_item_ids.mapped("res_id")[:3], [by_ref.id, by_vat.id, by_mail.id]
        )
        self.assertEqual(job.customer_item_ids.mapped("state"), ["known"] * 3 + ["created"])

    def test_rows_that_are_two_customers_do_not_become_one(self):
        self.new_customer("Group", email="pay@example.com")
        for sheet in (
            "Customer;Customer Reference;Email\nA;F1;pay@example.com\nB;F2;pay@example.com",
            "Customer;Street;City\nJ. Martin;1 rue Haute;Lyon\nJ. Martin;8 quai Bas;Lille",
        ):
            self.assertRegex(self.preview(sheet).wrong_item_ids.reason, "^Row 3: .*earlier row")

    def test_rows_that_are_one_customer_do_not_become_two(self):
        self.new_customer("Garage  Esteve")
        sheet = (
            "Customer;Customer Reference;Email\nAnn;;ann@example.com\nAnn;F1;ann@example.com\n"
            "Ann;F1;\nGarage\u00a0Esteve;;"
        )
        self.assertIn("Customers: 1 created, 1 there", self.move_in(sheet).summary)
        self.assertIn("Customers: 0 created, 2 there", self.move_in(sheet).summary)

    def test_a_repeated_line_is_pointed_out(self):
        job = self.preview(SHEET + SHEET.splitlines()[2])
        self.assertIn("Row 6 repeats a line", job.contract_item_ids[1].reason)

    def test_prices_with_tax_are_not_taken_for_prices_without(self):
        for heading in ("Unit Price (incl. VAT)", "Prix (€ TTC)"):
            job = self.preview(SHEET.replace("Unit Price", heading))
            self.assertEqual(job.ignored_columns, heading)

    def test_prices_in_another_currency_are_wrong_rows(self):
        job = self.preview(SHEET.replace("Unit Price", "Unit Price (CHF)"))
        self.assertIn("the prices are in “CHF”", job.wrong_item_ids[0].reason)

    def test_two_previews_of_one_sheet_import_it_once(self):
        first, second = self.preview(SHEET), self.preview(SHEET)
        first.action_import()
        self.assertIn("have changed", second.action_import()["params"]["message"])
        second.action_import()
        self.assertEqual(len(self.imported()), 3)

    def in_background(self):
        job = self.preview(SHEET)
        self.set_limits(chunk_size=1, inline_limit=1)
        job.action_import()
        return job

    def test_in_the_background_nothing_is_billable_until_every_row_is_in(self):
        job, seen = self.in_background(), set()
        self.assertRaisesRegex(UserError, "has begun", job.unlink)
        while job._work_chunk():
            seen.add((len(self.imported()), len(self.imported().filtered("in_progress"))))
        self.assertEqual(seen, {(0, 0), (1, 0), (2, 0), (3, 0), (3, 1), (3, 2), (3, 3)})
        self.assertEqual(job.state, "done")

    def test_a_row_that_fails_late_or_a_stop_takes_all_of_it_back(self):
        for is_stopped in (False, True):
            self.set_limits(inline_limit=200)
            before, job = self.counts(), self.in_background()
            while len(self.imported()) < 2:
                job._work_chunk()
            if is_stopped:
                job.action_stop()
            with patch.object(
                type(job.item_ids), "_make_contracts", side_effect=UserError("Late.")
            ):
                self.run_cron()
            self.assertEqual((job.state, self.counts()), ("wrong", before))

    def test_starting_contracts_takes_no_queries_for_each(self):
        def queries(first, count):
            rows = (
                f"K-{n};Ann;;;Each month;2027-04-01;;;HOST;1;5" for n in range(first, first + count)
            )
            job = self.preview(HEAD + "\n".join(rows))
            before = self.env.cr.sql_log_count
            job.action_import()
            return self.env.cr.sql_log_count - before

        queries(0, 1)
        self.assertLess(queries(100, 42) - queries(10, 2), 80)

    def test_the_template_can_be_filled_in_in_every_language(self):
        reader = self.env["contract.import.reader"]
        known = reader._known()
        for name, heading in reader._headings().items():
            self.assertEqual({known[text] for text in reader._spellings(heading.label)}, {name})
        with self.assertRaisesRegex(UserError, "no rows under its header"):
            self.preview(self.env["contract.import"]._template())

    def test_the_limit_is_stated_and_kept(self):
        with self.assertRaisesRegex(UserError, "limit of 20000"):
            self.preview(HEAD + "x\n" * 20_100)
        self.assertIn("20,000 rows", self.preview(SHEET).limits)

from datetime import date

from odoo.exceptions import UserError

from odoo.addons.invoice_run.tests.file_case import FileCase

from ..demo.billing_demo import made_up_iban
from .common import SepaCase

HEAD = "Customer;IBAN;Mandate Reference;Scheme;Date of Signature;Date of the Last Debit"
CONTRACT = ";Contract Reference;Template;Start Date;Next Invoice Date;Product;Payment Term"
IBAN, OTHER = made_up_iban(901), made_up_iban(902)


class TestMovingIn(FileCase, SepaCase):
    def mandates(self):
        domain = [("unique_mandate_reference", "=like", "OLD-%")]
        return self.env["account.banking.mandate"].search(domain, order="id")

    def test_from_a_sheet_to_a_bank_file(self):
        self.each_month.category_id = self.category
        terms = f"Each month;2019-03-01;2027-03-01;HOST;{self.term(3).name}"
        sheet = (
            f"{HEAD}{CONTRACT}\n"
            f"Odile Farrant;{IBAN.lower()};OLD-1;Core;2019-03-01;2027-02-05;K-1;{terms}\n"
            f"Odile Farrant;{OTHER};OLD-2;;2026-03-01;;K-2;{terms}\n"
        )
        self.move_in(sheet)
        self.assertIn("Mandates: 0 created, 2 there already", self.move_in(sheet).summary)
        self.mandates()._sdd_mandate_set_state_to_expired()
        self.daily_job()
        debits = self.in_file(self.collect(include_small_invoices=True))
        self.assertEqual(
            sorted((one["mandate"], one["iban"]) for one in debits),
            [("OLD-1", IBAN), ("OLD-2", OTHER)],
        )

    def test_a_sheet_of_customers_and_mandates(self):
        self.move_in(f"{HEAD}\nGarage Esteve;{IBAN};OLD-1;B2B;13/03/2019;05/02/2027")
        self.assertRecordValues(
            self.mandates(),
            [{"state": "valid", "format": "sepa_b2b", "last_debit_date": date(2027, 2, 5)}],
        )

    def test_wrong_mandates(self):
        rows = {
            f"A;{IBAN};OLD-1;;2019-03-01;": "lapsed on 03/01/2022",
            f"B;{IBAN[:-1]}X;OLD-2;;2026-03-01;": "not a valid IBAN",
            f"C;{IBAN};;;2026-03-01;": "needs an IBAN, its reference",
            f"D;{IBAN};OLD-4;COR2;2026-03-01;": "CORE or B2B",
            f"E;{IBAN};OLD_5;;2026-03-01;": "cannot hold",
            f"F;{IBAN};OLD-6;;2026-03-01;2028-01-01": "in the future",
            f"G;{IBAN};{self.mandate.unique_mandate_reference};;2026-03-01;": "exists already",
            f"H;{IBAN};OLD-1;;2026-03-01;": "differs from row 2",
            "I;CH9300762011623852957;OLD-9;;2026-03-01;": "No address",
        }
        job = self.preview("\n".join([HEAD, *rows]))
        found = zip(job.wrong_item_ids.mapped("reason"), rows.values(), strict=True)
        for number, (reason, cause) in enumerate(found, 2):
            self.assertRegex(reason, f"^Row {number}: .*{cause}")

    def test_a_stopped_import_leaves_no_account_in_the_way(self):
        sheet = f"{HEAD}\n{self.customer.name};{IBAN};OLD-1;;2026-03-01;\n" + "\n".join(
            f"New {n};{OTHER};OLD-{n};;2026-03-01;" for n in (2, 3, 4)
        )
        job = self.preview(sheet)
        self.set_limits(chunk_size=1, inline_limit=1)
        job.action_import()
        while len(self.mandates()) < 2:
            job._work_chunk()
        job.action_stop()
        self.run_cron()
        self.assertEqual((job.state, self.mandates().ids), ("wrong", []))
        self.set_limits(inline_limit=200)
        self.assertEqual(self.move_in(sheet).state, "done")

    def test_the_last_debit_is_imported_typed_and_lets_a_mandate_be_restored(self):
        self.env["res.partner.bank"].create({"partner_id": self.customer.id, "acc_number": IBAN})
        head = "Unique Mandate Reference;Partner;Bank Account;Date of Signature;Status;"
        head += "Date of the Last Debit"
        row = f"{self.customer.name};{IBAN};2019-03-01;Valid"
        mandates = self.import_records(
            "account.banking.mandate", f"{head}\nOLD-1;{row};20.02.2027\nOLD-2;{row};"
        )
        mandates._sdd_mandate_set_state_to_expired()
        self.assertEqual(mandates.mapped("state"), ["valid", "expired"])
        expired = mandates[1].with_user(self.administrator)
        self.assertRaisesRegex(UserError, "enter the date", expired.action_restore)
        with self.assertRaisesRegex(UserError, "in the future"):
            expired.last_debit_date = "2027-12-01"
        expired.last_debit_date = "2027-02-20"
        expired.action_restore()
        self.assertEqual(expired.state, "valid")

    def test_a_mandate_that_had_its_final_debit_is_not_restored(self):
        mandate = self.debtor()[0]
        mandate.valid2final()
        self.send()
        self.assertRaisesRegex(UserError, "final debit", mandate.action_restore)

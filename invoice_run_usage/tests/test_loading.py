import base64
import io
from datetime import datetime

import openpyxl

from odoo.exceptions import AccessError, UserError

from odoo.addons.invoice_run.tests.common import INVOICING, SALES

from .common import UsageCase

CLEAN = """client,time,product,quantity,price,description,reference
C1,2027-02-03 10:00:00,CALL,1234.5,0.004,"Café, 5 €",A1
Atelier Brunel,2027-02-13 23:30:00,calls,2,,=1+1,A2
"""
FRENCH = """Relevé de février\r
\r
 Client ;DATE;Produit;Quantité;Prix;Description;Référence\r
C1;03/02/2027 10:00;CALL;1 234,5;0,004;Café, 5 €;A1\r
;;;;;;\r
 atelier brunel ;13/02/2027 23:30;Calls;2;;=1+1;A2;\r
"""


class TestLoading(UsageCase):
    def upload(self, data, **options):
        data = data.encode() if isinstance(data, str) else data
        wizard = self.env["invoice.usage.import"].create(
            {"file": base64.b64encode(data), **options}
        )
        return wizard.action_import()["params"]["message"]

    def workbook(self):
        book, output = openpyxl.Workbook(), io.BytesIO()
        book.active.append(["Notes"])
        sheet = book.create_sheet()
        for row in (
            ["February"],
            [],
            CLEAN.splitlines()[0].title().split(","),
            ["C1", datetime(2027, 2, 3, 10), "CALL", 1234.5, 0.004, "Café, 5 €", "A1"],
            ["C1", "13/02/2027 23:30", "CALL", "2", None, "=1+1", "A2"],
        ):
            sheet.append(row)
        sheet["F5"].data_type = "s"
        book.save(output)
        return output.getvalue()

    def test_files_as_people_save_them_give_the_same_records(self):
        common = {"partner_id": self.customer.id, "product_id": self.calls.id}
        names = ("time", "quantity", "has_price", "price_unit", "description", "reference")
        expected = [
            common | dict(zip(names, values, strict=True))
            for values in (
                (datetime(2027, 2, 3, 9), 1234.5, True, 0.004, "Café, 5 €", "A1"),
                (datetime(2027, 2, 13, 22, 30), 2, False, 0, "=1+1", "A2"),
            )
        ]
        for data in (
            *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be")),
            FRENCH.encode("cp1252"),
            FRENCH.replace(";", "\t").encode("utf-16"),
            self.workbook(),
        ):
            self.usage.search([]).unlink()
            self.upload(data)
            self.assertRecordValues(self.usage.search([], order="id"), expected)
        self.assertEqual(self.upload(CLEAN), "Imported: 0. Already there: 2.")

    def test_what_is_ambiguous_names_its_option(self):
        text = "client;time;product;quantity;cost\nC1;03/04/2027 12:00;CALL;1.234;9"
        with self.assertRaisesRegex(UserError, "Row 2.*03/04/2027.*Date Order"):
            self.upload(text)
        with self.assertRaisesRegex(UserError, "Row 2.*1.234.*Decimal Mark"):
            self.upload(text, date_order="mdy")
        options = {"date_order": "mdy", "decimal_mark": ",", "tz": "UTC"}
        self.assertIn("Columns not read: cost", self.upload(text, **options))
        self.assertRecordValues(
            self.usage.search([]), [{"time": datetime(2027, 3, 4, 12), "quantity": 1234}]
        )
        with self.assertRaisesRegex(UserError, "imported already"):
            self.upload(text, **options)

    def test_bad_rows_are_reported_by_number_and_nothing_is_imported(self):
        self.new_customer("Twin"), self.new_customer("Twin")
        rows = {
            "Nobody,2027-02-03,CALL,1": "no customer “Nobody”",
            "Twin,2027-02-03,CALL,1": "more than one customer",
            "C1,2027-02-30,CALL,1": "not a date",
            "C1,2027-02-03,,1": "product is empty",
            "C1,2027-02-03,CALL,": "quantity is empty",
            "C1,2027-02-03,CALL,1,5,0,2,x,B": "more cells",
            "C1,2027-02-03,CALL,1,,a\0b": "not text",
            "C1,2027-02-03,CALL,1,,," + "R" * 201: "longer than 200",
            "C1,2027-02-13 23:30,CALL,3,,=1+1,A2": "“A2”.*other values: Quantity.",
        }
        with self.assertRaises(UserError) as raised:
            self.upload(CLEAN + "\n".join(rows))
        reported = str(raised.exception).splitlines()[1:]
        for number, (line, cause) in enumerate(zip(reported, rows.values(), strict=True), 4):
            self.assertRegex(line, f"^Row {number}: .*{cause}")
        self.assertFalse(self.usage.search([]))

    def test_the_bulk_method_counts_a_reference_once(self):
        usage = self.usage.with_user(self.new_user("clerk", INVOICING))
        first, free = self.call(reference="A"), self.call(reference="B", price_unit=0)
        self.assertEqual(usage.add_records([first, first, free]), {"created": 2, "repeated": 1})
        by_codes = first | {"partner_id": "C1", "product_id": "CALL", "price_unit": False}
        self.assertEqual(usage.add_records([by_codes, self.call()]), {"created": 1, "repeated": 1})
        self.assertEqual(usage.search([("has_price", "=", True)]).reference, "B")
        for record, cause in [
            (first | {"price_unit": 0}, "other values: Unit Price"),
            (self.call(move_ref=1), "move_ref"),
            (self.call(partner_id=10**12), "no customer"),
            (self.call(quantity=[1]), "quantity"),
            ("text", "a mapping"),
        ]:
            with self.assertRaisesRegex(UserError, f"Row 2: .*{cause}"):
                usage.add_records([self.call(), record])
        self.assertEqual(usage.search_count([]), 3)

    def test_a_subscription_stands_for_its_client(self):
        subscription = self.subscribe(code="S-1")
        self.upload(f"subscription,time,product_id,quantity\ns-1,2027-02-03,{self.calls.id},1")
        self.assertRecordValues(
            self.usage.search([]),
            [{"partner_id": self.customer.id, "subscription_id": subscription.id}],
        )
        wrong = self.call(partner_id=self.new_customer("Other").id, subscription_id=subscription.id)
        for add in (self.usage.add_records, self.usage.create):
            self.assertRaisesRegex(UserError, "another customer's", add, [wrong])

    def test_rights(self):
        seller, clerk = self.new_user("seller", SALES), self.new_user("clerk", INVOICING)
        self.assertRaises(AccessError, self.usage.with_user(seller).add_records, [self.call()])
        self.assertRaises(AccessError, self.use().with_user(clerk).write, {"move_ref": 1})
        elsewhere = self.env["res.company"].create({"name": "Elsewhere"})
        theirs = self.new_customer("Theirs", company_id=elsewhere.id)
        with self.assertRaisesRegex(UserError, "no customer"):
            self.usage.with_user(clerk).add_records([self.call(partner_id=theirs.id)])
        hidden = self.use(company_id=elsewhere.id)
        self.assertNotIn(hidden, self.usage.with_user(clerk).search([]))
        self.bill()
        self.assertFalse(hidden.move_id)

    def test_queries_do_not_grow_with_the_rows(self):
        clients = self.env["res.partner"].create([{"name": f"Client {n}"} for n in range(20)])

        def queries(count):
            self.env.invalidate_all()
            before = self.cr.sql_log_count
            self.usage.add_records([self.call(partner_id=f"Client {n % 20}") for n in range(count)])
            return self.cr.sql_log_count - before

        queries(1)
        self.assertEqual(queries(2), queries(500))
        self.assertEqual(self.usage.search([]).partner_id, clients)

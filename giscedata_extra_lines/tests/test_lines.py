"""Entering extra lines: defaults, refusals and import."""

from odoo import Command
from odoo.exceptions import AccessError, UserError, ValidationError
from odoo.tests import Form
from odoo.tools import file_open

from odoo.addons.invoice_run.tests.common import INVOICING, day

from .common import ExtraCase


class TestLines(ExtraCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.clerk = cls.new_user("clerk", INVOICING)

    def test_defaults(self):
        self.assertEqual(self.extra().journal_ids, self.journal)
        self.contract.journal_id = self.other_journal
        product = self.new_product(name="Meter", list_price=45, taxes_id=self.tax(10).ids)
        lines = self.lines.with_user(self.clerk)
        form = Form(lines.with_context(default_polissa_id=self.contract.id))
        form.product_id = product
        expected = {
            "name": "Meter",
            "tipus": "altres",
            "price_subtotal": 45,
            "total_amount_pending": 45,
            "term": 1,
            "date_from": day(self.today),
            "journal_ids": self.other_journal.ids,
            "tax_ids": product.taxes_id.ids,
        }
        plain = lines.create({"polissa_id": self.contract.id, "product_id": product.id})
        self.assertRecordValues(form.save() | plain, [expected] * 2)

    def test_bad_values_are_refused(self):
        line = self.extra()
        bank = self.journal.search([("type", "=", "bank")], limit=1)
        for values, message in (
            ({"term": 0}, "1 term or more"),
            ({"term": -1}, "1 term or more"),
            ({"date_from": "2027-02-02", "date_to": "2027-02-01"}, "billing window"),
            ({"date_line_from": "2027-02-02", "date_line_to": "2027-02-01"}, "service period"),
            ({"journal_ids": [Command.clear()]}, "needs a journal"),
            ({"journal_ids": bank.ids}, "cannot be used"),
            ({"account_id": self.customer.property_account_receivable_id.id}, "cannot be used"),
        ):
            with self.assertRaisesRegex(ValidationError, message), self.env.cr.savepoint():
                self.extra(**values)
            with self.assertRaisesRegex(ValidationError, message), self.env.cr.savepoint():
                line.write(values)

    def test_another_company(self):
        company = self.new_company()
        pricelist = self.pricelist.create(
            {"name": "Dollars", "currency_id": company.currency_id.id, "company_id": company.id}
        )
        contract = self.subscribe(self.posting, company_id=company.id, pricelist_id=pricelist.id)
        theirs = self.extra(contract=contract)
        self.assertEqual(theirs.journal_ids.company_id, company)
        for values in (
            {"journal_ids": theirs.journal_ids.ids},
            {"account_id": theirs.account_id.id},
            {"tax_ids": company.account_sale_tax_id.ids},
        ):
            with self.assertRaisesRegex(ValidationError, "another company"), self.cr.savepoint():
                self.extra(**values)
        self.assertFalse(self.lines.with_user(self.clerk).search([]))
        self.assertEqual(self.taken(self.bill(contract)), [30])

    def test_a_billed_line_is_not_deleted_moved_or_reduced_below_its_invoices(self):
        fee, rebate = self.extra(), self.extra(-60)
        invoice = self.bill()
        for line, values in (
            (fee, {"price_unit": 29.99}),
            (fee, {"quantity": -1}),
            (rebate, {"price_unit": -19}),
        ):
            with self.assertRaisesRegex(ValidationError, "already billed"), self.cr.savepoint():
                line.write(values)
        with self.assertRaisesRegex(ValidationError, "its subscription"), self.cr.savepoint():
            fee.polissa_id = self.subscribe()
        with self.assertRaisesRegex(UserError, "cannot be deleted"):
            fee.unlink()
        fee.price_unit = 30
        self.assertEqual(fee.state, "done")
        self.assertEqual(self.amounts(fee.copy()), (0, 30, 0, 30))
        invoice.button_cancel()
        fee.unlink()
        self.assertFalse(fee.exists())

    def test_amounts_are_not_set_by_hand(self):
        line = self.extra().with_user(self.clerk)
        for name in ("total_amount_pending", "amount_invoiced", "price_term", "waived"):
            with self.assertRaises(AccessError):
                line.write({name: 1})

    def load(self, name, content):
        self.contract.code = "SUBSCRIPTION-REFERENCE"
        importer = self.env["base_import.import"].with_user(self.clerk)
        importer = importer.create(
            {"res_model": self.lines._name, "file": content, "file_name": name}
        )
        preview = importer.parse_preview({"has_headers": True, "quoting": '"'})
        names = [preview["matches"][column][0] for column in range(len(preview["headers"]))]
        return importer.execute_import(names, preview["headers"], preview["options"])

    def test_the_template_imports(self):
        path = self.lines.get_import_templates()[0]["template"].lstrip("/")
        with file_open(path, "rb") as file:
            result = self.load(path, file.read())
        self.assertEqual(result["messages"], [])
        common = {"polissa_id": self.contract.id, "journal_ids": self.journal.ids}
        self.assertRecordValues(
            self.lines.browse(result["ids"]),
            [
                common | {"price_term": 30, "date_to": day("2027-12-31")},
                common | {"price_term": -15, "date_to": False},
            ],
        )

    def test_a_typographic_minus_is_a_minus(self):
        text = (
            "Contract,Description,Unit Price\nSUBSCRIPTION-REFERENCE,Rebate,\N{MINUS SIGN}60.50\n"
        )
        result = self.load("lines.csv", text.encode("utf-8-sig"))
        self.assertEqual(self.lines.browse(result["ids"]).price_unit, -60.5)

    def test_an_import_names_the_row_at_fault(self):
        start = "Contract,Description,Unit Price,Terms\nSUBSCRIPTION-REFERENCE,Good,5,1\n"
        for cells, cause in (("90,0", "“Fee” needs 1 term or more"), (",3", "needs a unit price")):
            text = f"{start}SUBSCRIPTION-REFERENCE,Fee,{cells}\n"
            message = self.load("lines.csv", text.encode())["messages"][-1]
            self.assertIn(cause, message["message"])
            self.assertEqual(message["record"], 1)
            self.assertFalse(self.lines.search([]))
